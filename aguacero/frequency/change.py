"""Finding a step in the mean of a series."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from aguacero.seeds import generator
from aguacero.vocabulary import Floats

SIMULATIONS = 4000


@dataclass(frozen=True)
class Step:
    index: int
    """The first value of the new regime."""
    p_value: float


def find_step(values: Floats, min_length: int) -> Step | None:
    """The split that explains most variance, leaving `min_length` values on each side.

    The p-value allows for the search: it is the share of normal series whose own best split explains as much.
    """
    if len(values) < 2 * min_length or np.ptp(values) < 1e-9:
        return None
    explained = _explained_variance(values, min_length)
    as_large = np.count_nonzero(_null_distribution(len(values), min_length) >= explained.max())
    return Step(int(explained.argmax()) + min_length, (as_large + 1) / (SIMULATIONS + 1))


def _explained_variance(values: Floats, min_length: int) -> Floats:
    count = values.shape[-1]
    centred = values - values.mean(axis=-1, keepdims=True)
    before = np.arange(min_length, count - min_length + 1)
    sums = np.cumsum(centred, axis=-1)[..., before - 1]
    return np.asarray(sums**2 * count / (before * (count - before)) / (centred**2).sum(axis=-1, keepdims=True))


@cache
def _null_distribution(count: int, min_length: int) -> Floats:
    series = generator("step", count).standard_normal((SIMULATIONS, count))
    return np.asarray(_explained_variance(series, min_length).max(axis=-1))
