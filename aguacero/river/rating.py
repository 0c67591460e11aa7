"""The rating curve Q = a (h - h0)^b, fitted to gaugings in logarithms."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from aguacero.errors import NotEnoughDataError
from aguacero.notes import Note
from aguacero.vocabulary import LIMITS, Floats

EXPONENT_BOUNDS = (0.5, 6.0)
DEEPEST_ZERO_IN_RANGES = 20
SMALLEST_SCATTER = 0.01
"""No current meter does better than 1 %."""
MAD_TO_SIGMA = 1.4826
OUTLIER_SIGMAS = 4.0


@dataclass(frozen=True)
class PowerLaw:
    """The coefficients are stored as they are printed, so the printed equation is the curve."""

    a: float
    h0_m: float
    b: float

    def discharge_m3s(self, stage_m: Floats) -> Floats:
        return np.asarray(self.a * np.maximum(stage_m - self.h0_m, 0) ** self.b)


@dataclass(frozen=True)
class Rating:
    curve: PowerLaw
    stage_min_m: float
    stage_max_m: float
    gaugings: int
    scatter: float
    """The standard error of ln Q."""
    covariance: Floats
    """Of ln a, b and h0."""

    def limits_m3s(self, stage_m: Floats) -> tuple[Floats, Floats]:
        """Prediction limits, which widen away from the gaugings."""
        depth = np.maximum(stage_m - self.curve.h0_m, 1e-3)
        gradient = _gradient(depth, self.curve.b)
        error = np.sqrt(self.scatter**2 + np.einsum("ij,jk,ik->i", gradient, self.covariance, gradient))
        factor = np.exp(np.minimum(special.stdtrit(max(self.gaugings - 3, 1), LIMITS[1]) * error, np.log(10)))
        discharge = self.curve.discharge_m3s(stage_m)
        return discharge / factor, discharge * factor

    def residuals(self, stage_m: Floats, discharge_m3s: Floats) -> Floats:
        """ln(gauged / rated); NaN where either is zero."""
        rated = self.curve.discharge_m3s(stage_m)
        return np.log(np.where((rated > 0) & (discharge_m3s > 0), discharge_m3s / np.maximum(rated, 1e-12), np.nan))


def fit_rating(stage_m: Floats, discharge_m3s: Floats, min_gaugings: int = 6) -> Rating:
    """Robust to a bad gauging. A gauging without flow says that h0 is no lower than its stage."""
    flowing = discharge_m3s > 0
    stage, logs = stage_m[flowing], np.log(discharge_m3s[flowing])
    if len(stage) < min_gaugings or len(np.unique(stage)) < 4:
        raise NotEnoughDataError(Note("finding.few_gaugings", count=len(np.unique(stage)), needed=min_gaugings))
    if np.corrcoef(np.argsort(np.argsort(stage)), np.argsort(np.argsort(logs)))[0, 1] < 0.5:
        raise NotEnoughDataError(Note("finding.no_rating_relation"))
    lowest = stage.min()
    dry = stage_m[~flowing & (stage_m < lowest - 2e-3)]
    h0_bounds = (dry.max() if len(dry) else lowest - DEEPEST_ZERO_IN_RANGES * np.ptp(stage), lowest - 1e-3)
    log_a, b, h0 = _robust_fit(stage - lowest, logs, (h0_bounds[0] - lowest, h0_bounds[1] - lowest))
    curve = PowerLaw(float(f"{np.exp(log_a):.6g}"), round(float(h0 + lowest), 4), round(float(b), 5))
    residuals = logs - np.log(curve.discharge_m3s(stage))
    regular = np.abs(residuals) <= OUTLIER_SIGMAS * _robust_sigma(residuals)
    scatter = max(float(np.sqrt(np.sum(residuals[regular] ** 2) / max(regular.sum() - 3, 1))), SMALLEST_SCATTER)
    gradient = _gradient(stage[regular] - curve.h0_m, curve.b)
    covariance = scatter**2 * np.linalg.pinv(gradient.T @ gradient)
    return Rating(curve, float(stage_m.min()), float(stage.max()), len(stage), scatter, covariance)


def _robust_fit(stage: Floats, logs: Floats, h0_bounds: tuple[float, float]) -> Floats:
    """Start from the best of a scan over h0, then give large residuals less and less weight."""
    scan = -np.geomspace(-h0_bounds[1], -h0_bounds[0], 40)[1:-1]
    lines = [(*np.polyfit(np.log(stage - h0), logs, 1)[::-1], h0) for h0 in scan]

    def misfit(p: Floats) -> Floats:
        return np.asarray(p[0] + p[1] * np.log(stage - p[2]) - logs)

    best = np.array(min(lines, key=lambda p: np.abs(misfit(np.array(p))).sum()))
    bounds = np.transpose([(-np.inf, np.inf), EXPONENT_BOUNDS, h0_bounds])
    best = np.clip(best, *bounds)
    for loss in ("soft_l1", "cauchy"):
        best = optimize.least_squares(
            misfit,
            best,
            lambda p: _gradient(stage - p[2], p[1]),
            bounds,
            loss=loss,
            f_scale=(1 if loss == "soft_l1" else 2.4) * _robust_sigma(misfit(best)),
        ).x
    return np.asarray(best)


def _gradient(depth_m: Floats, b: float) -> Floats:
    return np.column_stack([np.ones_like(depth_m), np.log(depth_m), -b / depth_m])


def _robust_sigma(residuals: Floats) -> float:
    return max(MAD_TO_SIGMA * float(np.median(np.abs(residuals))), SMALLEST_SCATTER)
