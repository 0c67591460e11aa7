"""Ratings as the rows of the views."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from aguacero.river.rating import Rating, round_stages_m

TABLE_ROWS = 150


def segment_rows(ratings: Sequence[Rating]) -> pd.DataFrame:
    """The `ratings` view, without the station."""
    rows = [
        {"origin": rating.origin, "valid_from": rating.valid_from, "valid_to": rating.valid_to}
        | {"stage_min_m": segment.stage_min_m, "stage_max_m": segment.stage_max_m}
        | asdict(segment.law)
        | {
            "gaugings": rating.gaugings,
            "scatter": round(rating.scatter, 5),
            "rating_id": number,
            "method": segment.method,
        }
        | {"gauged_min_m": rating.gauged_m[0], "gauged_max_m": rating.gauged_m[1]}
        | {"source_file": rating.source_file, "source_line": rating.source_line}
        for number, rating in enumerate(ratings, 1)
        for segment in rating.curve.segments
    ]
    kinds = {"valid_from": "datetime64[s]", "valid_to": "datetime64[s]", "source_line": "Int64"}
    return pd.DataFrame(rows).replace([np.inf, -np.inf], np.nan).astype(kinds)


def table_rows(ratings: Sequence[Rating], used: pd.DataFrame | None = None) -> pd.DataFrame:
    """The `rating_tables` view: round stages over each rating's range, and over the stages on which it was `used`."""
    frames = []
    for number, rating in enumerate(ratings, 1):
        seen_m = [] if used is None else used["stage_m"][used["rating_id"] == number].agg(["min", "max"])
        reach_m = np.r_[rating.curve.range_m, seen_m]
        reach_m = reach_m[np.isfinite(reach_m)]
        lowest_m = max(reach_m.min(), rating.curve.h0_m)
        highest_m = reach_m.max() if reach_m.max() > lowest_m else lowest_m + 1
        frames.append(rating.at(round_stages_m(lowest_m, highest_m, TABLE_ROWS)).assign(rating_id=number))
    table = pd.concat(frames, ignore_index=True)
    return table[["rating_id", *table.columns[:-1]]]
