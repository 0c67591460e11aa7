"""Filling a series by regression on its best-correlated neighbour, with the error measured on hidden values."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from aguacero.network import correlations
from aguacero.vocabulary import LIMITS, Floats

FOLDS = 5
MIN_WET_PAIRS = 10
LAG_ADVANTAGE = 0.15
"""How much better the correlation must be a day apart to believe that the readings are out of step."""
WET_CLASS_QUANTILES = (0.4, 0.7, 0.9)


@dataclass(frozen=True)
class Line:
    """Rain at the station from rain at the donor. A dry donor gives a dry day, never the intercept."""

    intercept_mm: float
    slope: float

    def __call__(self, donor_mm: Floats) -> Floats:
        return np.where(donor_mm == 0, 0, np.maximum(self.intercept_mm + self.slope * donor_mm, 0))


def fit_line(donor_mm: Floats, station_mm: Floats) -> Line:
    """Least squares where the donor is wet, scaled so that the estimates add up to what fell."""
    wet = donor_mm > 0
    if wet.sum() < 2 or np.ptp(donor_mm[wet]) == 0:
        return Line(0, station_mm.sum() / donor_mm.sum() if wet.any() else 0)
    slope, intercept = np.polyfit(donor_mm[wet], station_mm[wet], 1)
    total = Line(intercept, slope)(donor_mm).sum()
    scale = station_mm.sum() / total if total else 0
    return Line(float(intercept * scale), float(slope * scale))


@dataclass(frozen=True)
class Donor:
    """A neighbour's line and how it did on blocks of the record that it had not seen."""

    donor_id: str
    lag: int
    correlation: float
    pairs: int
    line: Line
    rmse_mm: float
    bias: float
    class_edges_mm: Floats
    error_limits_mm: Floats

    def estimate(self, donor_mm: Floats) -> Floats:
        """Rows of estimate, lower limit and upper limit."""
        depth = self.line(donor_mm)
        errors = self.error_limits_mm[np.searchsorted(self.class_edges_mm, np.nan_to_num(donor_mm))]
        return np.asarray(
            np.c_[depth, np.maximum(depth + np.minimum(errors[:, 0], 0), 0), depth + np.maximum(errors[:, 1], 0)]
        )


def rank_donors(
    station_mm: pd.Series, neighbours_mm: pd.DataFrame, min_pairs: int, try_lags: bool = False
) -> list[Donor]:
    """Every neighbour with enough values in common, the best-correlated first. Both have one regular index."""
    donors, own = [], station_mm.to_numpy(float)
    lags = (0, -1, 1) if try_lags else (0,)
    for donor_id, series in neighbours_mm.items():
        shifted = np.column_stack([series.shift(lag).to_numpy(float) for lag in lags])
        correlation, _ = correlations(own, shifted)
        best = int(np.nan_to_num(correlation - LAG_ADVANTAGE * np.abs(lags), nan=-2).argmax())
        both = ~np.isnan(own) & ~np.isnan(shifted[:, best])
        x, y = shifted[both, best], own[both]
        if len(x) >= min_pairs and np.count_nonzero(x * y) >= MIN_WET_PAIRS and correlation[best] > 0:
            donors.append(_cross_validated(str(donor_id), lags[best], float(correlation[best]), x, y))
    return sorted(donors, key=lambda donor: (-donor.correlation, donor.donor_id))


def _cross_validated(donor_id: str, lag: int, correlation: float, x: Floats, y: Floats) -> Donor:
    fold = np.arange(len(x)) * FOLDS // len(x)
    hidden = np.concatenate([fit_line(x[fold != k], y[fold != k])(x[fold == k]) for k in range(FOLDS)])
    errors = y - hidden
    edges = np.unique(np.r_[0, np.quantile(x[x > 0], WET_CLASS_QUANTILES)])
    classes = np.searchsorted(edges, x)
    limits = [np.quantile(errors[classes == k] if k in classes else errors, LIMITS) for k in range(len(edges) + 1)]
    rmse, bias = np.sqrt(np.mean(errors**2)), hidden.sum() / y.sum() - 1
    return Donor(donor_id, lag, correlation, len(x), fit_line(x, y), float(rmse), float(bias), edges, np.array(limits))


def estimate_from(donors: list[Donor], neighbours_mm: pd.DataFrame) -> pd.DataFrame:
    """`depth_mm`, `lower_mm`, `upper_mm` and `donors` at every time, from the first donor that has a value."""
    numbers = np.full((len(neighbours_mm), 3), np.nan)
    names = np.full(len(neighbours_mm), None, dtype=object)
    for donor in reversed(donors):
        values = neighbours_mm[donor.donor_id].shift(donor.lag).to_numpy(float)
        known = ~np.isnan(values)
        numbers[known], names[known] = donor.estimate(values[known]), donor.donor_id
    estimates = pd.DataFrame(numbers.round(2), index=neighbours_mm.index, columns=["depth_mm", "lower_mm", "upper_mm"])
    return estimates.assign(donors=pd.array(names, dtype="str"))
