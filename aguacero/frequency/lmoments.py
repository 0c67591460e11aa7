"""Sample L-moments (Hosking, 1990), for many samples at once."""

from dataclasses import dataclass

import numpy as np

from aguacero.vocabulary import Floats


@dataclass(frozen=True)
class LMoments:
    mean: Floats
    scale: Floats
    skewness: Floats
    kurtosis: Floats

    @property
    def cv(self) -> Floats:
        return self.scale / self.mean


def lmoments(samples: Floats) -> LMoments:
    """Unbiased L-moments along the last axis, leaving out NaN."""
    ordered = np.sort(samples, axis=-1)
    count = np.count_nonzero(~np.isnan(ordered), axis=-1, keepdims=True)
    rank = np.arange(ordered.shape[-1])
    with np.errstate(invalid="ignore", divide="ignore"):
        weighted = np.nan_to_num(ordered) / count
        moments = [weighted.sum(axis=-1)]
        for order in range(3):
            weighted = weighted * (rank - order) / (count - 1 - order)
            moments.append(weighted.sum(axis=-1))
        b0, b1, b2, b3 = moments
        scale = 2 * b1 - b0
        spread = np.where(scale > 1e-12 * np.abs(b0), scale, np.inf)
        return LMoments(b0, scale, (6 * b2 - 6 * b1 + b0) / spread, (20 * b3 - 30 * b2 + 12 * b1 - b0) / spread)
