"""Choosing among the copies of one observation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from aguacero.vocabulary import Support, Variable

PRECEDENCE = ["checked", "arrival", "reaches", "sha256"]
"""The greatest wins: checked by the agency, the later arrival, the file that reaches further, the hash."""


@dataclass(frozen=True)
class Revised:
    """One value per interval, in time order, and the copies that lost to a different value."""

    values: pd.DataFrame
    conflicts: pd.DataFrame


def revise(copies: pd.DataFrame, variable: Variable) -> Revised:
    """Merge the values of one station and variable, which come with the columns of `PRECEDENCE`."""
    series = ["support", "step_min", "duration_min"]
    daily = (copies["support"] == Support.DAY).to_numpy()
    # A day is the same day whatever the hour at which a source has it begin.
    moment = np.where(daily, copies["start_time"].to_numpy().astype("datetime64[D]"), copies["end_time"].to_numpy())
    if variable is not Variable.GAUGING and (np.diff(moment) > np.timedelta64(0)).all():
        return Revised(
            copies.reset_index(drop=True), copies.iloc[:0].assign(kept=np.nan, kept_file="", corrected=False)
        )
    copies = copies.assign(moment=moment)
    if variable is Variable.GAUGING:
        copies = _numbered_within_files(copies)
        series.append("repeat")
    key = ["moment", *series]
    ordered = copies.sort_values([*key, *PRECEDENCE, "source_file", "source_line"], ignore_index=True)
    wins = ~ordered.duplicated(key, keep="last").to_numpy()
    winner = np.flatnonzero(wins)[np.cumsum(wins) - wins]
    numbers = ordered[["value", "stage_m"]].to_numpy()
    differs = ~np.isclose(numbers, numbers[winner], rtol=0, atol=1e-6, equal_nan=True).all(axis=1)
    kept = ordered.iloc[winner[differs]]
    conflicts = ordered[differs].assign(kept=kept["value"].array, kept_file=kept["source_file"].array)
    conflicts["corrected"] = kept["checked"].to_numpy() & ~conflicts["checked"]
    return Revised(ordered[wins].drop(columns=["moment", "repeat"], errors="ignore").reset_index(drop=True), conflicts)


def _numbered_within_files(gaugings: pd.DataFrame) -> pd.DataFrame:
    """Two different gaugings that one file gives the same time are both real, so they get a number each."""
    visit = ["sha256", "source_file", "checked", "moment"]
    distinct = gaugings.drop_duplicates([*visit, "stage_m", "value", "qualifier"])
    distinct = distinct.sort_values(["stage_m", "value", "source_line"])
    return distinct.assign(repeat=distinct.groupby(visit).cumcount())
