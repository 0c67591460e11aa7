"""One method at every duration of a station."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from aguacero.design.joint_fits import ConsistentGev, PartialExponential
from aguacero.frequency.fit import Fit
from aguacero.frequency.quantiles import fit_record
from aguacero.frequency.record import Record
from aguacero.notes import Note
from aguacero.project.settings.frequency import Frequency
from aguacero.seeds import generator
from aguacero.vocabulary import Floats

CONSISTENT = "gev-consistent"
PARTIAL = "exponential-partial"
POOR_SCALING = 0.1


@dataclass(frozen=True)
class Sample:
    """A station's corrected maxima as years by durations, and its partial series."""

    station_id: str
    depths_mm: pd.DataFrame
    peaks: pd.DataFrame

    def quantiles(self, method: str, probability: Floats) -> Floats:
        """Durations by probabilities. Raises NotEnoughDataError where the method does not apply."""
        if joint := self._joint(method):
            return joint.quantiles(probability)
        return np.array([fit.quantile(probability) for fit in self._each(method)])

    def table(self, method: str, rules: Frequency) -> pd.DataFrame:
        """The method unaltered, with its limits. `warning` holds lists of notes."""
        probability = 1 - 1 / np.array(rules.return_periods_yr, dtype=float)
        notes: list[list[Note]] = [[] for _ in self.depths_mm]
        if joint := self._joint(method):
            depths = joint.quantiles(probability)
            lower, upper = joint.limits(probability, rules.resamples, generator(self.station_id, method))
            if isinstance(joint, ConsistentGev):
                notes = [[Note("warning.poor_scaling")] * bool(abs(off) > POOR_SCALING) for off in joint.misfit]
        else:
            fits = self._each(method)
            depths, notes = np.array([fit.quantile(probability) for fit in fits]), [list(fit.notes) for fit in fits]
            # Every duration draws the same samples, so that the limits do not wobble from one to the next.
            limits = [fit.limits(probability, rules.resamples, generator(self.station_id, method)) for fit in fits]
            lower, upper = np.stack(limits, axis=1)
        return pd.DataFrame(
            {
                "method": method,
                "duration_min": np.repeat(self.depths_mm.columns, len(probability)),
                "return_period_yr": np.tile(np.array(rules.return_periods_yr, dtype=float), len(depths)),
                "depth_mm": depths.ravel(),
                "lower_mm": np.minimum(lower, depths).ravel(),
                "upper_mm": np.maximum(upper, depths).ravel(),
                "years": np.repeat(self.depths_mm.count().to_numpy(), len(probability)),
                "warning": [own for own in notes for _ in probability],
            }
        )

    def _joint(self, method: str) -> ConsistentGev | PartialExponential | None:
        if method == CONSISTENT:
            return ConsistentGev(self.depths_mm)
        return PartialExponential(self.depths_mm, self.peaks) if method == PARTIAL else None

    def _each(self, method: str) -> list[Fit]:
        return [fit_record(Record(depths[~np.isnan(depths)]), method) for depths in self.depths_mm.to_numpy().T]
