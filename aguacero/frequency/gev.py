"""The generalised extreme-value distribution, and Gumbel's as its member of shape zero."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from aguacero.frequency.lmoments import lmoments
from aguacero.vocabulary import Floats

SHAPE_BOUNDS = (-0.5, 0.5)
"""Beyond 0.5 the variance is infinite; a short sample that asks for more has an outlier."""


def reduced_variate(return_period_yr: Floats) -> Floats:
    """The axis of Gumbel paper."""
    return np.asarray(-np.log(-np.log1p(-1 / np.asarray(return_period_yr, dtype=float))))


@dataclass(frozen=True)
class Gev:
    """One distribution or an array of them. A positive shape is a heavy tail: minus Hosking's k and SciPy's c."""

    location: Floats | float
    scale: Floats | float
    shape: Floats | float

    def quantile(self, probability: Floats) -> Floats:
        """The values not exceeded with these probabilities, along a new last axis."""
        location, scale, shape = (np.expand_dims(p, -1) for p in (self.location, self.scale, self.shape))
        variate = -np.log(-np.log(probability))
        return np.asarray(location + scale * variate * special.exprel(shape * variate))


def gumbel_by_moments(samples: Floats) -> Gev:
    scale = np.std(samples, axis=-1, ddof=1) * np.sqrt(6) / np.pi
    return Gev(np.mean(samples, axis=-1) - np.euler_gamma * scale, scale, np.zeros_like(scale))


def gev_by_lmoments(samples: Floats) -> Gev:
    moments = lmoments(samples)
    return gev_with(moments.mean, moments.scale, moments.skewness)


def gev_with(mean: Floats, l_scale: Floats, l_skewness: Floats) -> Gev:
    """The GEV that has these L-moments (Hosking, Wallis and Wood, 1985), its shape held within bounds."""
    shape = np.interp(l_skewness, _L_SKEWNESS, _SHAPES)
    shape = np.where(np.abs(shape) < 1e-7, 1e-7, shape)
    gamma = special.gamma(1 - shape)
    scale = l_scale / (gamma * np.log(2) * special.exprel(shape * np.log(2)))
    return Gev(mean - scale * (gamma - 1) / shape, scale, shape)


_SHAPES = np.linspace(*SHAPE_BOUNDS, 1001)
_L_SKEWNESS = 2 * np.log2(3) * special.exprel(_SHAPES * np.log(3)) / special.exprel(_SHAPES * np.log(2)) - 3
