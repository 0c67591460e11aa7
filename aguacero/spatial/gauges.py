"""The IDF tables of a region's gauges, brought to the same rows and columns."""

from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from aguacero.design.curves import DepthTable, between_durations, sentences
from aguacero.notes import Language, Note
from aguacero.spatial.geometry import distances_km, neighbour_weights
from aguacero.vocabulary import DAY_MIN, Booleans, Floats

PROVISIONAL = "provisional"
"""The word, in English and in Spanish, of the warnings that nothing may drop."""
MAJORITY = 0.5
UNKNOWN_DISTANCE_KM = 100


@dataclass(frozen=True)
class Gauges:
    """Arrays of three axes run over gauge, duration and return period."""

    sites: pd.DataFrame
    """Longitude, latitude and elevation, by station."""
    durations_min: Floats
    periods_yr: Floats
    logs: Floats
    """Logarithms of the depths in mm."""
    is_own: Booleans
    """By gauge and duration: false where the gauge's table was extended with its neighbours' ratios."""
    said: dict[str, Booleans]
    """Where each sentence of the warnings applies."""
    index_row: int

    @classmethod
    def of(cls, rows: pd.DataFrame, language: Language) -> "Gauges":
        """From adopted rows of `idf` that also have their station's longitude, latitude and elevation_m."""
        tables = {one: DepthTable.of(own) for one, own in rows.groupby("station_id")}
        durations, index_row = _shared_durations(list(tables.values()))
        tables = {one: table for one, table in tables.items() if _spans(table, durations).any()}
        periods = reduce(np.intersect1d, [table.periods_yr for table in tables.values()])
        sites = rows.drop_duplicates("station_id").set_index("station_id").loc[list(tables)]
        logs = np.full((len(tables), len(durations), len(periods)), np.nan)
        said: dict[str, Booleans] = {}
        for at, table in enumerate(tables.values()):
            logs[at], warnings = _regridded(table, durations, periods)
            for paragraph in dict.fromkeys(warnings.ravel()):
                for sentence in sentences(paragraph):
                    said.setdefault(sentence, np.zeros(logs.shape, bool))[at] |= warnings == paragraph
        is_own = ~np.isnan(logs[:, :, 0])
        gauges = cls(sites[["longitude", "latitude", "elevation_m"]], durations, periods, logs, is_own, said, index_row)
        gauges._extend_tables()
        said[Note("warning.borrowed_ratios").text(language)] = np.broadcast_to(~is_own[:, :, None], logs.shape)
        return gauges

    @property
    def places(self) -> Floats:
        return np.asarray(self.sites[["longitude", "latitude"]], float)

    @property
    def index_logs(self) -> Floats:
        """The index depth is the best-known one: that of the shortest return period, at the commonest duration."""
        return self.logs[:, self.index_row, 0]

    def table(self, depths_mm: Floats, weights: Floats) -> DepthTable:
        """Depths made from the gauges in these proportions, with the warnings of most and any that is provisional."""
        warnings = np.full(depths_mm.shape, "", object)
        for sentence, applies in self.said.items():
            share = np.tensordot(weights, applies, 1)
            in_the_index = applies[:, self.index_row, 0].any()
            repeated = (share > 0) | in_the_index if PROVISIONAL in sentence.lower() else share >= MAJORITY
            warnings[repeated] = [f"{text} {sentence}".lstrip() for text in warnings[repeated]]
        return DepthTable(self.durations_min, self.periods_yr, depths_mm, warnings)

    def mean_table(self) -> DepthTable:
        return self.table(np.exp(self.logs).mean(axis=0), np.full(len(self.logs), 1 / len(self.logs)))

    def _extend_tables(self) -> None:
        """Carry each table on, row by row, with its neighbours' ratios. Their bounds keep curves from crossing."""
        apart_km = np.nan_to_num(distances_km(self.places, self.places), nan=UNKNOWN_DISTANCE_KM)
        upward = [(row, row + 1) for row in range(len(self.durations_min) - 1)]
        for known, new in upward + [(upper, lower) for lower, upper in upward[::-1]]:
            lacking = np.isnan(self.logs[:, new, 0]) & ~np.isnan(self.logs[:, known, 0])
            donors = self.is_own[:, known] & self.is_own[:, new]
            if not lacking.any():
                continue
            weights = neighbour_weights(apart_km[np.ix_(lacking, donors)])
            logs = self.logs[lacking, known] + weights @ (self.logs[donors, new] - self.logs[donors, known])
            self.logs[lacking, new] = np.maximum.accumulate(logs, axis=1)
            for sentence, applies in self.said.items():
                if PROVISIONAL in sentence.lower():
                    of_donors = weights @ (applies[donors, new] | applies[donors, known]) > 0
                    applies[lacking, new] = applies[lacking, known] | of_donors


def _spans(table: DepthTable, durations_min: Floats) -> Booleans:
    return np.asarray((durations_min >= table.durations_min[0]) & (durations_min <= table.durations_min[-1]))


def _shared_durations(tables: list[DepthTable]) -> tuple[Floats, int]:
    """The durations that overlapping tables link to the commonest (on a tie, the nearest to a day), and its row."""
    durations = np.unique(np.concatenate([table.durations_min for table in tables]))
    spans = np.array([_spans(table, durations) for table in tables])
    index = np.lexsort((np.abs(np.log(durations / DAY_MIN)), -spans.sum(axis=0)))[0]
    chain = np.r_[0, np.cumsum(~(spans[:, :-1] & spans[:, 1:]).any(axis=0))]
    linked = durations[chain == chain[index]]
    return linked, int(np.searchsorted(linked, durations[index]))


def _regridded(table: DepthTable, durations_min: Floats, periods_yr: Floats) -> tuple[Floats, np.ndarray]:
    columns, spans = np.searchsorted(table.periods_yr, periods_yr), _spans(table, durations_min)[:, None]
    depths = [between_durations(durations_min, table.durations_min, table.depths_mm[:, at]) for at in columns]
    below = np.maximum(np.searchsorted(table.durations_min, durations_min, "right") - 1, 0)
    return np.where(spans, np.log(depths).T, np.nan), np.where(spans, table.warnings[np.ix_(below, columns)], "")
