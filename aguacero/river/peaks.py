"""Annual peak flows, reported as such or taken from the daily record, and their quantiles."""

import numpy as np
import pandas as pd

from aguacero.frequency.quantiles import METHODS, at_site_method, extrapolation_notes, quantiles, require_record
from aguacero.notes import Note
from aguacero.project.settings.frequency import Frequency, Method
from aguacero.seasons import accept_years, monthly_normals, wet_season, year_coverage, year_of
from aguacero.seeds import generator
from aguacero.vocabulary import DAY_MIN, Flag, minutes

COLUMNS = ["year", "peak_m3s", "date", "statistic", "extrapolated", "coverage", "season_coverage"]


def annual_peaks(days: pd.DataFrame, reported: pd.DataFrame, start_month: int, min_coverage: float) -> pd.DataFrame:
    """One row a year. Reported peaks are instantaneous, so where there are enough they are not mixed with others."""
    given = reported[reported["flag"] != Flag.REJECTED]
    rows: list[tuple[object, ...]]
    rows = [(r.start_time.year, r.peak_m3s, None, "reported", False, 1.0, 1.0) for r in given.itertuples()]
    from_days = _from_days(days[days["discharge_m3s"].notna()], start_month)
    if 2 * len(rows) < len(from_days):
        rows = from_days + rows
    peaks = pd.DataFrame(rows, columns=COLUMNS).drop_duplicates("year", keep="last").sort_values("year")
    values, coverage = (peaks[column].to_numpy(float) for column in ("peak_m3s", "season_coverage"))
    accepted, reasons = accept_years(values, coverage, min_coverage)
    return peaks.assign(accepted=accepted, reason=pd.array(reasons, dtype=object))


def _from_days(days: pd.DataFrame, start_month: int) -> list[tuple[object, ...]]:
    wet, starts = wet_season(monthly_normals(days["discharge_m3s"])), minutes(days.index)
    largest = days[["peak_m3s", "discharge_m3s"]].max(axis=1)
    rows: list[tuple[object, ...]] = []
    for year, own in largest.groupby(year_of(days.index, start_month)):
        day = days.loc[own.idxmax()]
        statistic = "daily_mean" if np.isnan(day["peak_m3s"]) else "instant"
        coverage = year_coverage(lambda at: np.searchsorted(starts, at) * float(DAY_MIN), year, start_month, wet)
        rows.append((year, own.max(), own.idxmax(), statistic, day["extrapolated"], *coverage))
    return rows


def flood_quantiles(peaks: pd.DataFrame, station_id: str, wanted: Method, rules: Frequency) -> pd.DataFrame:
    """Every method's quantiles from the accepted peaks. `warning` holds lists of notes."""
    flows = peaks["peak_m3s"].to_numpy(float)
    require_record(flows, rules.min_years)
    counts = {
        "daily_mean_peaks": (peaks["statistic"] == "daily_mean").sum(),
        "extrapolated_peaks": peaks["extrapolated"].sum(),
    }
    notes = [Note(f"warning.{key}", count=count, years=len(flows)) for key, count in counts.items() if count]
    fits = (
        quantiles(flows, method, rules.return_periods_yr, rules.resamples, generator(station_id, method)).assign(
            method=method
        )
        for method in rules.methods_with(wanted)
    )
    table = pd.concat(fits, ignore_index=True).round(4)
    return table.rename(columns={"value": "discharge_m3s", "lower": "lower_m3s", "upper": "upper_m3s"}).assign(
        adopted=table["method"] == (wanted if wanted in METHODS else at_site_method(flows)),
        years=len(flows),
        warning=[notes + extrapolation_notes(period, len(flows)) for period in table["return_period_yr"]],
    )
