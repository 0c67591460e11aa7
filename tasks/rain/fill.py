"""Correct and fill a station's days and months from its neighbours, and add up its years."""

from collections.abc import Callable, Iterator

import pandas as pd

from aguacero.notes import Finding, Note
from aguacero.project.settings.rain import Filling
from aguacero.rain import filling, regression, totals
from aguacero.rain.double_mass import corrections
from aguacero.vocabulary import Support
from expectations.suites import Suite
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context
from tasks.guards import passes

OBSERVED = ("observed_days", "observed_months", "observed_years")


def plan(context: Context) -> Iterator[Work]:
    rules = context.project.settings.filling
    for station_id in context.having(*OBSERVED):
        stations = [station_id, *context.neighbours(station_id)]
        options = bind(
            fill,
            year_starts={one: context.year_start(one) for one in stations},
            monthly_donors=context.neighbours(station_id, rules.min_correlation),
            rules=rules,
            suite=context.suites["rain_daily"],
        )
        yield Work(station_id, context.snapshot.at(stations, *OBSERVED, "breaks"), options)


def fill(lake: Workspace, year_starts: dict[str, int], monthly_donors: list[str], rules: Filling, suite: Suite) -> None:
    def factors(station_id: str, dates: pd.DatetimeIndex) -> pd.Series:
        return corrections(dates, lake.of(station_id, "breaks"), year_starts[station_id])

    def network(
        table: str, trusted: Callable[[pd.DataFrame], pd.Series], ids: list[str], dates: pd.Index
    ) -> pd.DataFrame:
        series = {one: trusted(lake.of(one, table).set_index("date")).reindex(dates) for one in ids}
        return pd.DataFrame({one: values * factors(one, dates) for one, values in series.items()}, index=dates)

    days, months = (lake.own(table).set_index("date") for table in OBSERVED[:2])
    estimates = _estimates(
        lake, network("observed_days", filling.trusted_days, list(year_starts), days.index), rules, Support.DAY
    )
    days = filling.complete(days, factors(lake.subject, days.index), estimates)
    days = filling.share_accumulations(days, estimates["depth_mm"])
    monthly_mm = network("observed_months", filling.trusted_months, [lake.subject, *monthly_donors], months.index)
    months = filling.complete_months(
        months, days, factors(lake.subject, months.index), _estimates(lake, monthly_mm, rules, Support.MONTH)
    )
    if not passes(lake, days.reset_index(), suite):
        return
    lake.write("rain_daily", days)
    lake.write("rain_monthly", months.assign(year=months.index.year, month=months.index.month))
    years = totals.annual_totals(months, year_starts[lake.subject])
    lake.write(
        "rain_annual", totals.with_reported_years(years, lake.own("observed_years").set_index("year")["observed_mm"])
    )
    if len(missing := days.index[days["origin"] == "missing"]):
        note = Note("finding.unfilled_days", count=len(missing), correlation=rules.min_correlation)
        lake.report(Finding("rain", "info", note, missing[0], missing[-1]))


def _estimates(lake: Workspace, rain_mm: pd.DataFrame, rules: Filling, support: Support) -> pd.DataFrame:
    """Estimate the station's column from the others, and publish how each donor scored."""
    is_daily = support is Support.DAY
    neighbours = rain_mm.drop(columns=lake.subject)
    min_pairs = rules.min_common_days if is_daily else rules.min_common_months
    donors = regression.rank_donors(rain_mm[lake.subject], neighbours, min_pairs, try_lags=is_daily)
    used = [donor for donor in donors if donor.correlation >= rules.min_correlation]
    rows = [
        (support.value, "regression", d.donor_id, d.correlation, d.pairs, d.rmse_mm, d.bias, n < len(used))
        for n, d in enumerate(donors)
    ]
    columns = ["support", "method", "donors", "correlation", "pairs", "rmse_mm", "bias", "used"]
    lake.write("fill_scores", pd.DataFrame(rows, columns=columns).round(4))
    if used and 2 * sum(donor.lag == used[0].lag != 0 for donor in used) > len(used):
        lake.report(Finding("rain", "warning", Note("finding.out_of_step", neighbour=used[0].donor_id)))
    return regression.estimate_from(used, neighbours)
