"""Durations below a day at a gauge that is read once a day."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from aguacero.notes import Note
from aguacero.vocabulary import DAY_MIN, Floats

RECORDER_ERROR = 0.15
FORMULA_ERROR = 0.30
"""Standard errors, in logarithms, of the 1-hour ratio; named formulas differ by up to a factor of two."""


@dataclass(frozen=True)
class Ratios:
    """Depths as shares of the sliding 24-hour depth, indexed by duration."""

    name: str
    shares: pd.Series
    hourly_error: float
    note: Note

    def errors(self) -> Floats:
        """The standard error of each share, which grows with the distance from 24 hours."""
        return np.asarray(self.hourly_error * np.sqrt(np.log(DAY_MIN / self.shares.index.to_numpy()) / np.log(24)))


def dick_peschke_share(duration_min: Floats) -> Floats:
    """P = P24 (t / 1440)^0.25 (MTC Peru, Manual de Hidrología, Hidráulica y Drenaje), up to 24 hours."""
    return np.asarray((duration_min / DAY_MIN) ** 0.25)


def dick_peschke(durations_min: Sequence[int], provisional: bool) -> Ratios:
    short = np.array([duration for duration in durations_min if duration < DAY_MIN])
    note = Note("warning.provisional" if provisional else "warning.dick_peschke")
    return Ratios("dick-peschke", pd.Series(dick_peschke_share(short), index=short), FORMULA_ERROR, note)


def recorder_shares(depths_mm: pd.DataFrame, min_years: int) -> pd.Series:
    """One recorder's ratios of mean annual maxima, from a table of years by durations."""
    if DAY_MIN not in depths_mm:
        return pd.Series(dtype=float)
    short = depths_mm.loc[depths_mm[DAY_MIN].notna(), depths_mm.columns < DAY_MIN]
    shares = short.sum() / short.notna().mul(depths_mm[DAY_MIN], axis=0).sum()
    return shares[short.count() >= min_years].dropna()


def from_recorders(shares: pd.DataFrame) -> Ratios:
    """The mean of several recorders' shares, given as a column each.

    It is chained down from 24 hours, so a duration that only some recorders have follows on from the next.
    """
    table = shares.sort_index(ascending=False)
    longer = table.ffill().shift().fillna(1)
    mean = table.mean(axis=1).to_numpy(copy=True)
    for row in range(1, len(table)):
        both = table.iloc[row].notna() & table.iloc[row - 1].notna()
        if both.any():
            mean[row] = mean[row - 1] * table.iloc[row][both].sum() / longer.iloc[row][both].sum()
    note = Note("warning.recorder_ratios", recorders=", ".join(shares.columns))
    return Ratios("recorder-ratios", pd.Series(mean, index=table.index).sort_index(), RECORDER_ERROR, note)
