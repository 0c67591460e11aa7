"""Pool the annual maxima of each region into growth curves, and scale them back to its stations."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from aguacero.design.idf import REGIONAL, accepted_depths
from aguacero.errors import NotEnoughDataError
from aguacero.frequency.regions import fit_region
from aguacero.project.settings.frequency import Frequency
from aguacero.seeds import generator
from aguacero.vocabulary import DAY_MIN
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context


def plan(context: Context) -> Iterator[Work]:
    rules = context.project.settings.frequency
    members: dict[str, list[str]] = {}
    for station_id in context.having("annual_maxima"):
        members.setdefault(context.stations[station_id].region, []).append(station_id)
    for region, station_ids in sorted(members.items()):
        if len(station_ids) >= rules.min_region_stations:
            yield Work(
                region, context.snapshot.at(station_ids, "annual_maxima"), bind(pool, rules=rules), is_station=False
            )


def pool(lake: Workspace, rules: Frequency) -> None:
    by_duration = _maxima_by_duration(lake, rules.min_years)
    anchor = max(by_duration, key=lambda d: (by_duration[d].shape[1], d == DAY_MIN, d), default=None)
    if anchor is None or by_duration[anchor].shape[1] < rules.min_region_stations:
        return
    periods, fits = rules.return_periods_yr, {}
    for duration, maxima in by_duration.items():
        lender = by_duration[anchor] if maxima.shape[1] < rules.min_region_stations else None
        fits[duration] = fit_region(maxima, periods, rules.resamples, generator(*by_duration[anchor].columns), lender)
    for duration, fit in fits.items():
        maxima = by_duration[duration]
        curve = fit.growth.rename(columns={"value": "factor"}).rename_axis("return_period_yr")
        facts = {"region": lake.subject, "method": REGIONAL, "duration_min": duration, "stations": maxima.shape[1]}
        lake.write(
            "growth_curves", curve.assign(**facts, station_years=maxima.count().sum(), heterogeneity=fit.heterogeneity)
        )
        rows = pd.MultiIndex.from_product([maxima.columns, periods], names=["station_id", "return_period_yr"])
        depths = {"depth_mm": fit.value.ravel(), "lower_mm": fit.lower.ravel(), "upper_mm": fit.upper.ravel()}
        quantiles = pd.DataFrame(depths | facts, index=rows).assign(years=maxima.count().repeat(len(periods)).array)
        lake.write("regional_quantiles", quantiles.assign(heterogeneity=fits[anchor].heterogeneity))


def _maxima_by_duration(lake: Workspace, min_years: int) -> dict[int, pd.DataFrame]:
    """For each duration, years by stations, of those with a record long enough to have a mean of their own."""
    columns: dict[int, dict[str, pd.Series]] = {}
    for station_id in lake.stations("annual_maxima"):
        with suppress(NotEnoughDataError):
            for duration, depths in accepted_depths(lake.of(station_id, "annual_maxima"), min_years).items():
                columns.setdefault(duration, {})[station_id] = depths.dropna()
    return {duration: pd.DataFrame(columns[duration]).sort_index() for duration in sorted(columns)}
