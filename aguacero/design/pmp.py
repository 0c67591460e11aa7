"""Hershfield's (1961) statistical estimate of the probable maximum precipitation."""

import numpy as np
import pandas as pd

from aguacero.notes import Note
from aguacero.rain.checks.own import world_record_mm
from aguacero.vocabulary import DAY_MIN

FREQUENCY_FACTOR = 15
FEWEST_YEARS = 10
ADVISED_YEARS = 20
DURATIONS_MIN = np.array([60, 120, 180, 360, 720, 1440, 2880, 4320])


def hershfield(depths_mm: pd.DataFrame, adopted: pd.DataFrame) -> pd.DataFrame:
    """The mean of the corrected 24-hour maxima and 15 deviations; other durations parallel to the world's records."""
    daily = depths_mm.get(DAY_MIN, pd.Series()).dropna()
    if len(daily) < FEWEST_YEARS:
        return pd.DataFrame()
    share = (daily.mean() + FREQUENCY_FACTOR * daily.std()) / world_record_mm(np.array(DAY_MIN))
    depths = share * world_record_mm(DURATIONS_MIN.astype(float))
    notes = [Note("warning.pmp"), *[Note("warning.pmp_short", years=len(daily))] * (len(daily) < ADVISED_YEARS)]
    notes += [Note("warning.pmp_above_record")] * bool(share > 1)
    largest = adopted.groupby("duration_min")["depth_mm"].max().reindex(DURATIONS_MIN)
    warnings = [
        notes + [Note("warning.pmp_scaled")] * bool(duration != DAY_MIN) + [Note("warning.pmp_below_table")] * is_low
        for duration, is_low in zip(DURATIONS_MIN, (largest > depths).tolist(), strict=True)
    ]
    rows = pd.DataFrame({"duration_min": DURATIONS_MIN, "depth_mm": depths, "mean_mm": daily.mean()})
    return rows.assign(deviation_mm=daily.std(), years=len(daily)).round(2).assign(warning=warnings)
