"""The index-storm method: stations share a growth curve and differ by their mean (Hosking and Wallis, 1997)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from aguacero.frequency.gev import gev_with
from aguacero.frequency.kappa import kappa_with
from aguacero.frequency.lmoments import lmoments
from aguacero.vocabulary import LIMITS, Floats

HETEROGENEOUS_H = 2.0
MIN_YEARS_IN_RESAMPLE = 4


def heterogeneity(
    years: Floats, l_cv: Floats, l_skewness: Floats, l_kurtosis: Floats, simulations: int, rng: np.random.Generator
) -> float:
    """H1: how much more the stations' L-CVs scatter than in a homogeneous region, in standard deviations."""

    def scatter(ratios: Floats) -> Floats:
        centre = np.average(ratios, axis=-1, weights=years, keepdims=True)
        return np.asarray(np.sqrt(np.average((ratios - centre) ** 2, axis=-1, weights=years)))

    parent = kappa_with(*(float(np.average(ratio, weights=years)) for ratio in (l_cv, l_skewness, l_kurtosis)))
    simulated = scatter(np.transpose([lmoments(parent.quantile(rng.random((simulations, int(n))))).cv for n in years]))
    return float((scatter(l_cv) - simulated.mean()) / simulated.std(ddof=1))


@dataclass(frozen=True)
class RegionalFit:
    """A region at one duration. Quantile arrays have a row per station and a column per return period."""

    heterogeneity: float | None
    growth: pd.DataFrame
    """`value`, `lower` and `upper` by return period."""
    value: Floats
    lower: Floats
    upper: Floats


def fit_region(
    maxima: pd.DataFrame,
    return_periods_yr: Sequence[float],
    resamples: int,
    rng: np.random.Generator,
    shape_from: pd.DataFrame | None = None,
) -> RegionalFit:
    """`maxima` has a row per year and a column per station; `shape_from` is a larger set that lends its skewness.

    Limits come from resampling whole years, so a storm that hit several gauges counts once.
    """
    probability = 1 - 1 / np.asarray(return_periods_yr, dtype=float)
    own, lender = maxima.align(maxima if shape_from is None else shape_from, axis=0)
    # The first "resample" is the record itself.
    draws = np.vstack([np.arange(len(own)), rng.integers(len(own), size=(resamples, len(own)))])
    means, l_cv, l_skewness = _pooled(own, draws)
    curves = gev_with(np.ones_like(l_cv), l_cv, l_skewness if shape_from is None else _pooled(lender, draws)[2])
    growth = np.maximum(curves.quantile(probability), 1e-6)
    depths = means[:, :, None] * growth[:, None, :]
    ratios, years = lmoments(maxima.to_numpy().T), maxima.count().to_numpy()
    several = maxima.shape[1] > 1
    return RegionalFit(
        heterogeneity(years, ratios.cv, ratios.skewness, ratios.kurtosis, resamples, rng) if several else None,
        pd.DataFrame(
            dict(zip(("value", "lower", "upper"), _with_limits(growth), strict=True)), index=return_periods_yr
        ),
        *_with_limits(depths),
    )


def _pooled(maxima: pd.DataFrame, draws: np.ndarray) -> tuple[Floats, Floats, Floats]:
    """For each draw of years: the stations' means, and the region's L-CV and L-skewness."""
    samples = (series.to_numpy()[draws] for _, series in maxima.items())
    moments, counts = zip(*((lmoments(sample), (~np.isnan(sample)).sum(axis=-1)) for sample in samples), strict=True)
    weights = np.transpose(counts).astype(float)
    weights[weights < MIN_YEARS_IN_RESAMPLE] = np.nan
    with np.errstate(invalid="ignore", divide="ignore"):
        l_cv, l_skewness = (
            np.nansum(np.transpose(ratios) * weights, axis=-1) / np.nansum(weights, axis=-1)
            for ratios in ([m.cv for m in moments], [m.skewness for m in moments])
        )
    return np.where(np.isnan(weights), np.nan, np.transpose([m.mean for m in moments])), l_cv, l_skewness


def _with_limits(draws: Floats) -> tuple[Floats, Floats, Floats]:
    """The estimate, divided by the limits of the resamples' ratio to it."""
    value = draws[0]
    low, high = np.nanquantile(np.maximum(draws[1:], 1e-6) / value, LIMITS, axis=0)
    return value, np.minimum(value / high, value), np.maximum(value / low, value)
