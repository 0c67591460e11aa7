"""A region's IDF table at any place, and how well it gives the gauges that it leaves out.

The index depth is kriged. Every other depth is a ratio to it, the geometric mean of those at the nearest gauges. The
weights are positive and the same throughout a table, so its curves cross only if a gauge's do.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from aguacero.design.curves import DepthTable
from aguacero.notes import Note
from aguacero.spatial.gauges import Gauges
from aguacero.spatial.geometry import distances_km, neighbour_weights
from aguacero.spatial.kriging import Kriging
from aguacero.vocabulary import Floats

KRIGING, WITH_ELEVATION, MEAN = "kriging", "kriging-elevation", "mean-of-others"
MIN_GAUGES_TO_SCORE = 3
MIN_GAUGES_FOR_ELEVATION = 8
MIN_RELIEF_M = 100
NOTABLE_CONTRAST = 0.1
ELEVATION_GAIN = 0.05
"""The share by which elevation must lower the leave-one-out error."""


def rms_pct(log_errors: Floats) -> float:
    return float(100 * np.sqrt(np.nanmean(np.expm1(log_errors) ** 2)))


@dataclass(frozen=True)
class Surface:
    gauges: Gauges

    def depths_mm(self, places: Floats, elevation_m: float | None = None) -> tuple[Floats, Floats]:
        """A table for each place, and the mean weight of each gauge in their ratios."""
        if elevation_m is not None and self.elevation_helps and self._sloping:
            index = self._sloping.at(places, self._within_relief_m(elevation_m))
        else:
            index = self._level.at(places)
        weights = neighbour_weights(distances_km(places, self.gauges.places))
        return np.exp(index[:, None, None] + self._ratio_logs(weights)), weights.mean(axis=0)

    def mean_table(self, places: Floats, elevation_m: float | None = None) -> DepthTable:
        depths_mm, weights = self.depths_mm(places, elevation_m)
        return self.gauges.table(depths_mm.mean(axis=0), weights)

    def notes(self, elevation_m: float | None = None) -> list[Note]:
        """How good the interpolation is, and what elevation has to do with it."""
        count = len(self._elevations_m)
        if count < MIN_GAUGES_TO_SCORE:
            return [Note("warning.too_few_to_score", gauges=count)]
        method = WITH_ELEVATION if elevation_m is not None and self.elevation_helps else KRIGING
        notes = [Note("warning.interpolated", gauges=count, percent=rms_pct(self._index_errors[method]))]
        if elevation_m is None:
            if self.elevation_helps:
                notes.append(Note("warning.elevation_would_help", percent=rms_pct(self._index_errors[WITH_ELEVATION])))
        elif not self.elevation_helps:
            notes.append(Note("warning.elevation_unused"))
        elif (used_m := self._within_relief_m(elevation_m)) != elevation_m:
            notes.append(Note("warning.elevation_held", elevation=used_m))
        return notes

    def contrast(self, place: Floats, table: DepthTable) -> list[Note]:
        """Say so if a point's table is well away from that of its nearest gauge, which the engineer may know."""
        apart_km = distances_km(place, self.gauges.places)[0]
        nearest = apart_km.argmin()
        own_mm, gauge_mm = table.depths_mm[self.gauges.index_row, 0], np.exp(self.gauges.index_logs[nearest])
        if abs(gauge_mm / own_mm - 1) <= NOTABLE_CONTRAST:
            return []
        gauge = {"station": self.gauges.sites.index[nearest], "distance": apart_km[nearest]}
        return [Note("warning.unlike_nearest", percent=100 * (gauge_mm / own_mm - 1), **gauge)]

    @cached_property
    def elevation_helps(self) -> bool:
        if self._sloping is None:
            return False
        errors, known = self._index_errors, ~np.isnan(self._elevations_m)
        return rms_pct(errors[WITH_ELEVATION]) < (1 - ELEVATION_GAIN) * rms_pct(errors[KRIGING][known])

    def left_out(self) -> pd.DataFrame:
        """Each depth of each gauge beside the estimate that each method makes of it from the other gauges."""
        gauges = self.gauges
        if len(gauges.logs) < MIN_GAUGES_TO_SCORE:
            return pd.DataFrame()
        apart_km = distances_km(gauges.places, gauges.places)
        np.fill_diagonal(apart_km, np.inf)
        ratios = self._ratio_logs(neighbour_weights(apart_km))
        logs = {name: (gauges.index_logs + e)[:, None, None] + ratios for name, e in self._index_errors.items()}
        logs[MEAN] = (gauges.logs.sum(axis=0) - gauges.logs) / (len(gauges.logs) - 1)
        keys = pd.MultiIndex.from_product(
            [gauges.sites.index, gauges.durations_min, gauges.periods_yr],
            names=["station_id", "duration_min", "return_period_yr"],
        )
        own = pd.DataFrame({"depth_mm": np.exp(gauges.logs).ravel()}, keys).reset_index()
        is_own = gauges.is_own.repeat(len(gauges.periods_yr))
        rows = pd.concat(own.assign(method=name, estimate_mm=np.exp(one).ravel())[is_own] for name, one in logs.items())
        return rows.dropna().assign(error_pct=lambda r: 100 * (r["estimate_mm"] / r["depth_mm"] - 1))

    def scores(self, left_out: pd.DataFrame) -> pd.DataFrame:
        errors = left_out.assign(square=left_out["error_pct"] ** 2).groupby(
            ["method", "duration_min", "return_period_yr"]
        )
        scores = errors.agg(gauges=("square", "size"), bias_pct=("error_pct", "mean"), rmse_pct=("square", "mean"))
        scores = scores.assign(rmse_pct=np.sqrt(scores["rmse_pct"])).round(2).reset_index()
        at_index_duration = scores["duration_min"] == self.gauges.durations_min[self.gauges.index_row]
        return scores.assign(
            adopted=scores["method"] == (WITH_ELEVATION if self.elevation_helps else KRIGING),
            is_index=at_index_duration & (scores["return_period_yr"] == self.gauges.periods_yr[0]),
        )

    def _ratio_logs(self, weights: Floats) -> Floats:
        return np.tensordot(weights, self.gauges.logs - self.gauges.index_logs[:, None, None], 1)

    def _within_relief_m(self, elevation_m: float) -> float:
        return float(np.clip(elevation_m, np.nanmin(self._elevations_m), np.nanmax(self._elevations_m)))

    @cached_property
    def _elevations_m(self) -> Floats:
        return np.asarray(self.gauges.sites["elevation_m"], float)

    @cached_property
    def _level(self) -> Kriging:
        return Kriging.fit(self.gauges.places, self.gauges.index_logs)

    @cached_property
    def _sloping(self) -> Kriging | None:
        known = ~np.isnan(self._elevations_m)
        # Without the two extremes, so that no single gauge sets the slope that then has to predict it.
        if known.sum() < MIN_GAUGES_FOR_ELEVATION or np.ptp(np.sort(self._elevations_m[known])[1:-1]) < MIN_RELIEF_M:
            return None
        return Kriging.fit(self.gauges.places[known], self.gauges.index_logs[known], self._elevations_m[known])

    @cached_property
    def _index_errors(self) -> dict[str, Floats]:
        errors: dict[str, Floats] = {KRIGING: self._level.left_out - self._level.values}
        if self._sloping:
            errors[WITH_ELEVATION] = np.full(len(self._elevations_m), np.nan)
            errors[WITH_ELEVATION][~np.isnan(self._elevations_m)] = self._sloping.left_out - self._sloping.values
        return errors
