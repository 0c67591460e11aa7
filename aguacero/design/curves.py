"""A depth-duration-frequency table as a surface that can be read between its rows and columns."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from aguacero.errors import UsageError
from aguacero.vocabulary import Floats

SMALLEST_DEPTH_MM = 1e-9


def between_durations(durations_min: Floats, known_min: Floats, depths_mm: Floats) -> Floats:
    """Depths on straight lines of log-log paper."""
    logs = np.log(np.maximum(depths_mm, SMALLEST_DEPTH_MM))
    return np.asarray(np.exp(np.interp(np.log(durations_min), np.log(known_min), logs)))


def without_crossings(depths_mm: pd.DataFrame) -> pd.DataFrame:
    """Raise depths as little as possible until none falls with duration (rows) or return period (columns),
    and no intensity rises with duration. Raising keeps every change on the safe side."""
    rising = depths_mm.cummax(axis=1).cummax(axis=0)
    durations = rising.index.to_numpy(float)
    return rising.div(durations, axis=0).iloc[::-1].cummax().iloc[::-1].mul(durations, axis=0)


@dataclass(frozen=True)
class DepthCurve:
    """Depth against duration at one return period, with the warnings of the table's rows."""

    durations_min: Floats
    depths_mm: Floats
    warnings: list[list[str]]

    @classmethod
    def of(cls, idf: pd.DataFrame, return_period_yr: float) -> "DepthCurve":
        """From one station's rows of one method, read between return periods as on Gumbel paper."""
        periods = np.sort(idf["return_period_yr"].unique())
        if not periods[0] <= return_period_yr <= periods[-1]:
            raise UsageError(
                f"The IDF table covers return periods of {periods[0]:g} to {periods[-1]:g} years, not "
                f"{return_period_yr:g}. Add it to frequency.return_periods_yr and run again."
            )
        table = idf.pivot(index="duration_min", columns="return_period_yr", values="depth_mm")
        variates = -np.log(-np.log1p(-1 / np.r_[return_period_yr, periods]))
        depths = np.array([np.interp(variates[0], variates[1:], row) for row in table.to_numpy()])
        above = idf[idf["return_period_yr"] == periods[np.searchsorted(periods, return_period_yr)]]
        warnings = above.sort_values("duration_min")["warning"].fillna("")
        return cls(table.index.to_numpy(float), depths, [sentences(text) for text in warnings])

    def depth_mm(self, durations_min: Floats) -> Floats:
        shortest, longest = self.durations_min[[0, -1]]
        if np.min(durations_min) < shortest:
            raise UsageError(
                f"The record says nothing of durations under {shortest:g} minutes, "
                f"so neither the storm nor its step can be {np.min(durations_min):g} minutes."
            )
        if np.max(durations_min) > longest:
            raise UsageError(f"The IDF table ends at {longest:g} minutes, short of {np.max(durations_min):g}.")
        return between_durations(durations_min, self.durations_min, self.depths_mm)

    def warning(self, shortest_min: float, longest_min: float) -> str | None:
        """What the table says of the rows on which these durations rest."""
        first = np.searchsorted(self.durations_min, shortest_min, "right") - 1
        last = np.searchsorted(self.durations_min, longest_min)
        return " ".join(dict.fromkeys(s for row in self.warnings[first : last + 1] for s in row)) or None


def sentences(paragraph: str) -> list[str]:
    return [f"{sentence.removesuffix('.')}." for sentence in paragraph.split(". ") if sentence]
