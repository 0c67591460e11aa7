"""Double-mass analysis: does a gauge keep its proportion to the pattern of its neighbours?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from aguacero.frequency.change import find_step
from aguacero.seasons import year_of

MIN_MONTHS_IN_YEAR = 9
MIN_SHARE_OF_YEAR = 0.75
SCREENING_P_VALUE = 0.01
SCALING_ROUNDS = 5


@dataclass(frozen=True)
class Break:
    year: int
    """The first year of the new regime."""
    slope_before: float
    slope_after: float
    p_value: float | None = None

    @property
    def factor(self) -> float:
        """What brings the earlier years to the present regime."""
        return self.slope_after / self.slope_before


def pattern_mm(neighbours_mm: pd.DataFrame) -> pd.Series:
    """The neighbours' mean, each scaled to a common level so that one's opening or closing makes no step."""
    pattern = neighbours_mm.mean(axis=1)
    for _ in range(SCALING_ROUNDS):
        levels = neighbours_mm.sum() / neighbours_mm.notna().mul(pattern, axis=0).sum()
        pattern = (neighbours_mm / levels.where(levels > 0)).mean(axis=1)
    return pattern


def double_mass_curve(station_mm: pd.Series, neighbours_mm: pd.DataFrame, start_month: int) -> pd.DataFrame:
    """By year, `station_mm`, `pattern_mm` and the number of `neighbours`, from monthly totals.

    A few missing months are filled provisionally, at that year's own ratio to the pattern.
    """
    months = pd.DataFrame({"station": station_mm, "pattern": pattern_mm(neighbours_mm)})
    months["shared"] = months["pattern"].where(months["station"].notna())
    months["station"] = months["station"].where(months["shared"].notna())
    months["neighbours"] = neighbours_mm.count(axis=1)
    years = months.groupby(year_of(months.index, start_month))
    sums = years.sum()
    usable = (years["shared"].count() >= MIN_MONTHS_IN_YEAR) & (sums["shared"] >= MIN_SHARE_OF_YEAR * sums["pattern"])
    curve = pd.DataFrame(
        {
            "station_mm": sums["station"] * sums["pattern"] / sums["shared"],
            "pattern_mm": sums["pattern"],
            "neighbours": years["neighbours"].median().round(),
        }
    )
    return curve[usable & (sums["station"] > 0) & (sums["shared"] > 0)].rename_axis("year")


def break_at(curve: pd.DataFrame, year: int, p_value: float | None = None) -> Break:
    """The slopes on both sides of a year, as ratios of sums."""
    sums = curve.groupby(curve.index >= year).sum()
    slopes = sums["station_mm"] / sums["pattern_mm"]
    return Break(year, float(slopes[False]), float(slopes[True]), p_value)


def find_break(curve: pd.DataFrame, min_regime_years: int) -> Break | None:
    """The likeliest break, however weak; None if the record is too short to hold two regimes."""
    step = find_step(np.log(curve["station_mm"] / curve["pattern_mm"]).to_numpy(), min_regime_years)
    return break_at(curve, int(curve.index[step.index]), step.p_value) if step else None


def consistent_neighbours(neighbours_mm: pd.DataFrame, start_month: int, min_regime_years: int) -> list[str]:
    """Those that stay when each is tested against the rest and the worst is dropped, until none fails."""
    kept = list(neighbours_mm.columns)
    while len(kept) > 2:
        steps = {}
        for station in kept:
            rest = neighbours_mm[[other for other in kept if other != station]]
            found = find_break(double_mass_curve(neighbours_mm[station], rest, start_month), min_regime_years)
            if found and found.p_value is not None and found.p_value < SCREENING_P_VALUE:
                steps[station] = abs(np.log(found.factor))
        if not steps:
            break
        kept.remove(max(steps, key=lambda station: steps[station]))
    return kept


def corrections(times: pd.DatetimeIndex, breaks: pd.DataFrame, start_month: int) -> pd.Series:
    """The factor that the applied breaks give each time."""
    factors = pd.Series(1.0, index=times)
    for applied in breaks[breaks["applied"].astype(bool)].itertuples():
        factors[year_of(times, start_month) < applied.year] *= applied.factor
    return factors
