"""Daily discharge: each reading is converted first, then averaged over time, and never across a gap."""

import numpy as np
import pandas as pd

from aguacero.river.rating import Rating
from aguacero.vocabulary import DAY_MIN, Floats, minutes, times_at

MIN_DAY_COVERAGE = 0.5
READINGS_OF_A_RECORDER = 6
"""With so many readings a day, their mean beats the rating of the mean stage, and their maximum is a peak."""
LOGGER_GAP_MIN = 180
FLOWS = ["discharge_m3s", "lower_m3s", "upper_m3s"]


def daily_means(readings: pd.DataFrame, max_gap_min: float) -> pd.DataFrame:
    """Time-weighted means of each column of a frame indexed by time, for the days that are mostly covered."""
    if len(readings) < 2:
        return readings.iloc[:0]
    times = minutes(readings.index)
    gaps = np.diff(times)
    joined = gaps <= _longest_join_min(gaps, max_gap_min)
    edges = np.arange(times[0] // DAY_MIN, times[-1] // DAY_MIN + 2) * DAY_MIN
    covered = np.diff(_integral(times, np.ones(len(times)), joined, edges))
    enough = covered >= MIN_DAY_COVERAGE * DAY_MIN
    means = {
        name: np.diff(_integral(times, values.to_numpy(float), joined, edges))[enough] / covered[enough]
        for name, values in readings.items()
    }
    return pd.DataFrame(means, index=pd.DatetimeIndex(times_at(edges[:-1][enough]))).clip(lower=0)


def _longest_join_min(gaps_min: Floats, max_gap_min: float) -> float:
    """A logger's silence is a gap long before a day has passed."""
    step = float(np.median(gaps_min))
    is_regular = np.mean(gaps_min == step) >= 0.8
    return float(min(max_gap_min, max(3 * step, LOGGER_GAP_MIN)) if is_regular else max_gap_min)


def _integral(times: Floats, values: Floats, joined: np.ndarray, at: Floats) -> Floats:
    running = np.r_[0, np.cumsum(joined * np.diff(times) * (values[1:] + values[:-1]) / 2)]
    at = np.clip(at, times[0], times[-1])
    before = np.minimum(np.searchsorted(times, at, "right") - 1, len(times) - 2)
    partial = (at - times[before]) * (values[before] + np.interp(at, times, values)) / 2
    return np.asarray(running[before] + joined[before] * partial)


def rate(stage: pd.DataFrame, rating: Rating) -> pd.DataFrame:
    """Rows of stage with their discharge, its limits, and whether it lies beyond the gaugings."""
    stage_m = stage["stage_m"].to_numpy()
    lower, upper = rating.limits_m3s(stage_m)
    return stage.assign(
        discharge_m3s=rating.curve.discharge_m3s(stage_m),
        lower_m3s=lower,
        upper_m3s=upper,
        extrapolated=(stage_m > rating.stage_max_m) | (stage_m < rating.stage_min_m),
    )


def to_days(flows: pd.DataFrame, max_gap_min: float) -> pd.DataFrame:
    """Days from rows of discharge that have `time`, `statistic` and `checked`, and may have limits and a mark.

    A daily mean that the agency checked wins; then a recorder's readings; then any daily mean; then staff readings.
    """
    columns = [column for column in (*FLOWS, "extrapolated") if column in flows]
    given = flows[flows["statistic"] == "daily_mean"].set_index("time")
    readings = flows[flows["statistic"] == "instant"].set_index("time")[columns]
    averaged = daily_means(readings, max_gap_min)
    by_day = readings["discharge_m3s"].groupby(readings.index.floor("D"))
    recorded = by_day.count().reindex(averaged.index, fill_value=0) >= READINGS_OF_A_RECORDER
    averaged["peak_m3s"] = by_day.max().reindex(averaged.index).where(recorded)
    ranked = [
        averaged[~recorded],
        given[~given["checked"]][columns],
        averaged[recorded],
        given[given["checked"]][columns],
    ]
    days = pd.concat([part.astype(float) for part in ranked])
    days = days[~days.index.duplicated(keep="last")].sort_index()
    days["peak_m3s"] = averaged["peak_m3s"].reindex(days.index)
    return days


def merge_days(reported: pd.DataFrame, rated: pd.DataFrame) -> pd.DataFrame:
    """Every day from the first discharge to the last. What the agency reported wins over our rating."""
    known = reported.index.union(rated.index)
    dates = pd.date_range(known[0], known[-1], unit="s") if len(known) else known
    reported, rated = (
        reported.reindex(dates),
        rated.reindex(index=dates, columns=[*FLOWS, "extrapolated", "peak_m3s"]),
    )
    is_reported = reported["discharge_m3s"].notna()
    days = rated.mask(is_reported, axis=0).fillna(reported[["discharge_m3s", "peak_m3s"]])
    return days.assign(
        reported_m3s=reported["discharge_m3s"],
        rated_m3s=rated["discharge_m3s"],
        extrapolated=rated["extrapolated"] > 1e-9,
        origin=np.select([is_reported, days["discharge_m3s"].notna()], ["reported", "rated"], "missing"),
    ).rename_axis("date")
