"""Quantiles with limits from one series of annual maxima, of rain or of flow."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from aguacero.errors import NotEnoughDataError
from aguacero.frequency.gev import SHAPE_BOUNDS, Gev, gev_by_lmoments, gumbel_by_moments
from aguacero.frequency.lmoments import lmoments
from aguacero.notes import Note
from aguacero.vocabulary import LIMITS, Floats

METHODS: dict[str, Callable[[Floats], Gev]] = {"gumbel-moments": gumbel_by_moments, "gev-lmoments": gev_by_lmoments}
YEARS_TO_FIT_A_SHAPE = 40
EXTRAPOLATION_FACTOR = 3
"""A return period of more than so many record lengths gets a warning."""


def require_record(maxima: Floats, min_years: int) -> None:
    if len(maxima) < min_years:
        raise NotEnoughDataError(Note("finding.short_record", years=len(maxima), needed=min_years))
    if len(np.unique(maxima)) < min_years / 2:
        raise NotEnoughDataError(Note("finding.constant_maxima"))


def at_site_method(maxima: Floats) -> str:
    """Gumbel, unless the record is long enough to show a heavier tail. A bounded tail is never adopted."""
    heavy = len(maxima) >= YEARS_TO_FIT_A_SHAPE and gev_by_lmoments(maxima).shape > 0
    return "gev-lmoments" if heavy else "gumbel-moments"


def quantiles(
    maxima: Floats, method: str, return_periods_yr: Sequence[float], resamples: int, rng: np.random.Generator
) -> pd.DataFrame:
    """`value`, `lower` and `upper` by `return_period_yr`.

    The limits are fiducial: each of many random samples is matched with the one population from which it would
    have had the record's own statistics. They are exact for Gumbel, and do not take an uncertain shape as known.
    """
    probability = 1 - 1 / np.asarray(return_periods_yr, dtype=float)
    value = METHODS[method](maxima).quantile(probability)
    draws = np.sort(rng.random((resamples, len(maxima))), axis=-1)
    populations = (_gumbel_populations if method == "gumbel-moments" else _gev_populations)(maxima, draws)
    lower, upper = np.quantile(populations.quantile(probability), LIMITS, axis=0)
    columns = {"value": value, "lower": np.minimum(lower, value), "upper": np.maximum(upper, value)}
    return pd.DataFrame({"return_period_yr": return_periods_yr} | {k: np.maximum(v, 0) for k, v in columns.items()})


def _gumbel_populations(maxima: Floats, draws: Floats) -> Gev:
    standard = -np.log(-np.log(draws))
    scale = maxima.std() / standard.std(axis=-1)
    return Gev(maxima.mean() - scale * standard.mean(axis=-1), scale, np.zeros(len(draws)))


def _gev_populations(maxima: Floats, draws: Floats) -> Gev:
    observed, grid = lmoments(maxima), np.linspace(*SHAPE_BOUNDS, 11)
    skewness = np.transpose([lmoments(Gev(0, 1, shape).quantile(draws)).skewness for shape in grid])
    shapes = np.array([np.interp(observed.skewness, row, grid) for row in skewness])
    standard = lmoments(Gev(0, 1, shapes).quantile(draws))
    scale = observed.scale / standard.scale
    return Gev(observed.mean - scale * standard.mean, scale, shapes)


def extrapolation_notes(return_period_yr: float, years: int) -> list[Note]:
    far = return_period_yr > EXTRAPOLATION_FACTOR * years
    return [Note("warning.beyond_record", years=years)] if far else []


def plotting_return_periods(count: int) -> Floats:
    """Weibull's (n + 1) / m, for values in ascending order."""
    return (count + 1) / np.arange(count, 0, -1, dtype=float)
