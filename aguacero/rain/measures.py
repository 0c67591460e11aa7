"""The quantities that the rain suites test, one column each. Thresholds belong to the suites."""

import numpy as np
import pandas as pd

from aguacero.project.settings.rain import Checks
from aguacero.vocabulary import DAY_MIN, Floats, Integers, Support, minutes

YEARS_FOR_A_MEDIAN = 5
SMALLEST_OUTLIER_BASE = 0.02
"""Of the world record: in a desert, any real storm is many times the median year's."""
SMALLEST_RAINY_YEAR_MM = 100


def world_record_mm(duration_min: Floats) -> Floats:
    """The envelope of the greatest observed point rainfalls, 422 d^0.475 with d in hours (Jennings, 1950)."""
    return np.asarray(422 * (np.maximum(duration_min, 1) / 60) ** 0.475)


def run_lengths(values: Floats) -> Integers:
    """For each value, the length of the run of equal values that it is in."""
    run = np.cumsum(np.r_[False, values[1:] != values[:-1]])
    return np.asarray(np.bincount(run)[run])


def rain_measures(series: pd.DataFrame, checks: Checks) -> pd.DataFrame:
    """For one series of one step, in time order."""
    depth = series["depth_mm"].to_numpy()
    start, end = minutes(series["start_time"]), minutes(series["end_time"])
    record = world_record_mm(np.maximum(end - start, series["step_min"].to_numpy()))
    possible = (depth >= 0) & (depth <= record)
    year = series["start_time"].to_numpy().astype("datetime64[Y]").astype(np.int64)
    by_year = pd.Series(np.where(possible, depth, 0)).groupby(year)
    is_daily = series["support"].iloc[0] == Support.DAY
    measures = {
        "depth_mm": depth,
        "world_record_ratio": depth / record,
        "overlap_min": np.zeros(len(depth)) if is_daily else _overlaps_min(start, end),
        "equal_in_a_row": np.where(is_daily & (depth >= checks.repeated_min_mm), run_lengths(depth), 1),
        "outlier_ratio": np.zeros(len(depth)),
        "dry_spell_days": np.zeros(len(depth)),
    }
    if by_year.ngroups >= YEARS_FOR_A_MEDIAN and series["support"].iloc[0] != Support.BREAKPOINTS:
        base = np.maximum(by_year.max().median(), SMALLEST_OUTLIER_BASE * record)
        measures["outlier_ratio"] = np.where(possible, depth / base, 0)
    if by_year.sum().quantile(0.75) >= SMALLEST_RAINY_YEAR_MM or by_year.sum().max() >= 2 * SMALLEST_RAINY_YEAR_MM:
        spell = np.cumsum(depth != 0)
        measures["dry_spell_days"] = (depth == 0) * np.bincount(spell, (depth == 0) * (end - start))[spell] / DAY_MIN
    return pd.DataFrame(measures, index=series.index)


def _overlaps_min(start_min: Floats, end_min: Floats) -> Floats:
    """How far each interval reaches back into those before it."""
    return np.asarray(np.maximum(np.r_[-np.inf, end_min[:-1]] - start_min, 0))


def maxima_measures(maxima: pd.DataFrame) -> pd.DataFrame:
    """For maxima that were reported as such."""
    ordered = maxima.sort_values(["start_time", "duration_min"])
    ratio = ordered["depth_mm"] / world_record_mm(ordered["duration_min"].to_numpy())
    shorter = (
        ordered["depth_mm"]
        .where(ratio <= 1)
        .groupby([ordered["support"], ordered["step_min"], ordered["start_time"]])
        .shift()
    )
    return pd.DataFrame(
        {
            "depth_mm": ordered["depth_mm"],
            "world_record_ratio": ratio,
            "fall_with_duration": ((shorter - ordered["depth_mm"]) / shorter).fillna(0).clip(-1, 1),
        }
    ).sort_index()
