"""The populations from which a record may have come. The spread of their quantiles gives the limits.

A percentile bootstrap resamples around a fit whose tail is usually too short, and so misses high. Here each of many
random samples is matched with the one population from which it would have had the record's own statistics (fiducial
limits). That is exact without a shape, and does not take an uncertain shape as known.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Protocol

import numpy as np
from scipy import special

from aguacero.frequency.distributions import Logarithmic
from aguacero.frequency.families import SCORES, Distribution, Family
from aguacero.frequency.lmoments import LMoments, lmoments
from aguacero.frequency.moments import Moments
from aguacero.vocabulary import Floats

SHAPES_TRIED = 13
LOG_SKEW_BOUNDS = (-3.0, 2.0)
"""The skews that the logarithms of a population of floods or storms may have."""
SMALLEST_RATIO = 1e-3


class Quantiles(Protocol):
    def quantile(self, probability: Floats) -> Floats: ...


Populations = Callable[[Floats, Floats], Quantiles]
"""From a sample, and a row of ascending probabilities for each random sample, a population for each row."""


@dataclass(frozen=True)
class Matched:
    """Members of a family, matched by `statistics`. Without a free shape, those of shape zero."""

    family: type[Family]
    statistics: Callable[[Floats], Moments | LMoments] = lmoments
    free_shape: bool = True
    of_logs: bool = False

    def __call__(self, sample: Floats, draws: Floats) -> Distribution:
        return Logarithmic(self.members(np.log10(sample), draws)) if self.of_logs else self.members(sample, draws)

    def members(self, sample: Floats, draws: Floats) -> Family:
        observed = self.statistics(sample)
        if self.free_shape:
            mean, spread, shape = self._at_skewness(observed.skewness, draws)
        else:
            standard = self.statistics(self.family(0, 1, 0).quantile(draws))
            mean, spread, shape = standard.mean, standard.scale, np.zeros(len(draws))
        scale = observed.scale / spread
        return self.family(observed.mean - scale * mean, scale, shape)

    def _at_skewness(self, skewness: Floats, draws: Floats) -> tuple[Floats, Floats, Floats]:
        """For each draw: the shape at which it has this skewness, and its mean and spread in the standard member."""
        shapes = np.linspace(*(LOG_SKEW_BOUNDS if self.of_logs else self.family.BOUNDS), SHAPES_TRIED)
        tried = self.statistics(_standard_samples(self.family, tuple(shapes), draws))
        below, rows = np.clip((tried.skewness < skewness).sum(axis=0) - 1, 0, len(shapes) - 2), np.arange(len(draws))
        low, high = tried.skewness[below, rows], tried.skewness[below + 1, rows]
        share = np.clip((skewness - low) / np.maximum(high - low, 1e-12), 0, 1)

        def between(table: Floats) -> Floats:
            return np.asarray((1 - share) * table[below, rows] + share * table[below + 1, rows])

        spread = np.exp(between(np.log(np.maximum(tried.scale, 1e-12))))
        return between(tried.mean), spread, shapes[below] + share * (shapes[1] - shapes[0])


def _standard_samples(family: type[Family], shapes: tuple[float, ...], draws: Floats) -> Floats:
    """The draws as values of each standard member, read from a table, since gamma quantiles are slow."""
    at = np.clip((special.ndtri(draws) - SCORES[0]) / (SCORES[1] - SCORES[0]), 0, len(SCORES) - 1.001)
    below, table = at.astype(int), _quantile_table(family, shapes)
    return np.asarray(table[:, below] + (at - below) * np.diff(table)[:, below])


@cache
def _quantile_table(family: type[Family], shapes: tuple[float, ...]) -> Floats:
    return family.standard_quantile(special.ndtr(SCORES), np.array(shapes)[:, None])


@dataclass(frozen=True)
class Refitted:
    """For a fit that is no free member of a family: samples of the fit are fitted again, and their errors inverted."""

    estimator: Callable[[Floats], Distribution]

    def __call__(self, sample: Floats, draws: Floats) -> Quantiles:
        fit = self.estimator(sample)
        table = fit.quantile(special.ndtr(SCORES))
        samples = np.interp(special.ndtri(draws), SCORES, table)
        return _Inverted(fit, self.estimator(np.maximum(samples, 1e-12 * sample.mean())))


@dataclass(frozen=True)
class _Inverted:
    fit: Distribution
    refits: Distribution

    def quantile(self, probability: Floats) -> Floats:
        value = np.maximum(self.fit.quantile(probability), 1e-12)
        return np.asarray(value / np.maximum(self.refits.quantile(probability) / value, SMALLEST_RATIO))
