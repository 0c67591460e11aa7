"""Fits that need more than one duration's annual maxima. Their limits come from resampling whole years."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from aguacero.errors import NotEnoughDataError
from aguacero.frequency.gev import gev_with
from aguacero.frequency.lmoments import lmoments
from aguacero.notes import Note
from aguacero.vocabulary import LIMITS, Floats, Integers

FEWEST_DURATIONS = 3
OFFSETS_MIN = np.r_[0, np.geomspace(0.5, 240, 60)]
"""The values tried for c in i = k / (d + c)^n."""


@dataclass(frozen=True)
class ConsistentGev:
    """i = a(T) / (d + c)^n with one GEV for a(T) (Koutsoyiannis, Kozonis and Manetas, 1998), so no curves cross."""

    depths_mm: pd.DataFrame

    def __post_init__(self) -> None:
        if self.depths_mm.shape[1] < FEWEST_DURATIONS:
            raise NotEnoughDataError(Note("finding.needs_durations"))

    def quantiles(self, years: Integers, probability: Floats) -> Floats:
        """`years` has a row of positions for each sample. The result is by sample, duration and probability."""
        samples = np.moveaxis(self.depths_mm.to_numpy()[years], -1, 1)
        found, counts = lmoments(samples), np.isfinite(samples).sum(axis=-1)
        usable = np.isfinite(found.skewness) & (found.mean > 0)
        weights = counts * usable / np.maximum((counts * usable).sum(axis=1, keepdims=True), 1)
        means = np.where(usable, found.mean, 1)
        cv, skewness = (
            (np.where(usable, ratio, 0) * weights).sum(axis=1) for ratio in (found.scale / means, found.skewness)
        )
        growth = np.maximum(gev_with(np.ones(len(cv)), cv, skewness).quantile(probability), 0)
        return np.asarray(self.smoothed(means, weights)[:, :, None] * growth[:, None, :])

    def smoothed(self, means_mm: Floats, weights: Floats) -> Floats:
        """Each row of mean maxima on its best curve, by least squares in logarithms with n from 0 to 1."""
        durations = self.depths_mm.columns.to_numpy(float)
        x, y, w = np.log(durations + OFFSETS_MIN[:, None]), np.log(means_mm / durations)[:, None], weights[:, None]
        level = (w * y).sum(axis=-1, keepdims=True)
        x = x - (w * x).sum(axis=-1, keepdims=True)
        slope = (w * x * y).sum(axis=-1, keepdims=True) / np.maximum((w * x**2).sum(axis=-1, keepdims=True), 1e-12)
        fitted = level + np.clip(slope, -1, 0) * x
        best = (w * (fitted - y) ** 2).sum(axis=-1).argmin(axis=1)
        return np.asarray(np.exp(fitted[np.arange(len(best)), best]) * durations)

    def misfit(self) -> Floats:
        """The curve's mean maximum over the observed one, less 1, by duration."""
        means, counts = self.depths_mm.mean().to_numpy(), self.depths_mm.count().to_numpy()
        return np.asarray(self.smoothed(means[None], counts[None] / counts.sum())[0] / means - 1)


@dataclass(frozen=True)
class PartialExponential:
    """Exponential excesses over the smallest peak, arriving at random. Return periods are the annual series'."""

    depths_mm: pd.DataFrame
    peaks: pd.DataFrame
    """The partial series."""

    def __post_init__(self) -> None:
        years = self.peaks.groupby("duration_min")["years"].max().reindex(self.depths_mm.columns)
        if not (years >= self.depths_mm.count()).all():
            raise NotEnoughDataError(Note("finding.needs_partial_series"))

    def quantiles(self, years: Integers, probability: Floats) -> Floats:
        return np.stack([self._at(duration, years, probability) for duration in self.depths_mm], axis=1)

    def _at(self, duration_min: int, years: Integers, probability: Floats) -> Floats:
        own, maxima = self.peaks[self.peaks["duration_min"] == duration_min], self.depths_mm[duration_min]
        depths = own["depth_mm"] * own["correction"]
        # A peak above its year's maximum straddles the New Year, or was taken out to see what rests on it.
        ceiling = own["year"].map(maxima)
        excess = (np.minimum(depths, ceiling) - depths.min()).clip(lower=0)
        by_year = excess.groupby(own["year"]).agg(["sum", "count"]).reindex(maxima.index, fill_value=0)
        total, count, length = np.c_[by_year, maxima.notna()].astype(float)[years].sum(axis=1).T[..., None]
        exceedances = np.maximum(count, 1) / np.maximum(length, 1) / -np.log(probability)
        return np.asarray(depths.min() + total / np.maximum(count - 1, 1) * np.log(exceedances)).clip(min=0)


JointFit = ConsistentGev | PartialExponential


def point_estimate(fit: JointFit, probability: Floats) -> Floats:
    return np.asarray(fit.quantiles(np.arange(len(fit.depths_mm))[None], probability)[0])


def resampled_limits(fit: JointFit, probability: Floats, resamples: int, rng: np.random.Generator) -> Floats:
    """Lower and upper limits. A drawn year brings all its durations, so one storm never counts as several.

    The percentiles of the resamples miss high, since none can hold a storm above the record's. Their spread in
    logarithms is used instead, with Student's t.
    """
    count = len(fit.depths_mm)
    logs = np.log(np.maximum(fit.quantiles(rng.integers(count, size=(resamples, count)), probability), 1e-3))
    widths = (
        special.stdtrit(count - 1, np.array(LIMITS))[:, None, None] * logs.std(axis=0) * np.sqrt(count / (count - 1))
    )
    return np.asarray(point_estimate(fit, probability) * np.exp(widths))
