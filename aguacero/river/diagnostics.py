"""What the hydrologist should know about a rating and its use."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np
import pandas as pd

from aguacero.frequency.change import find_step
from aguacero.notes import Finding, Note
from aguacero.river.rating import OUTLIER_SIGMAS, Rating
from aguacero.vocabulary import Variable

SHIFT_P_VALUE = 0.01
SMALLEST_SHIFT = 0.05
GAUGINGS_PER_PERIOD = 5
POOR_SCATTER = 0.15
DATUM_CHANGE_M = 0.3


def gauging_findings(gaugings: pd.DataFrame, rating: Rating) -> Iterator[Finding]:
    """Outliers, a poor fit, and a shift in time. `gaugings` are in time order and have a `residual`."""
    gaugings = gaugings.dropna(subset="residual")
    outlying = gaugings["residual"].abs() > OUTLIER_SIGMAS * rating.scatter
    for row in gaugings[outlying].itertuples():
        note = Note("finding.outlying_gauging", stage=row.stage_m, flow=row.discharge_m3s, off=np.expm1(row.residual))
        yield Finding(Variable.GAUGING, "warning", note, row.time, row.time)
    if rating.scatter > POOR_SCATTER:
        yield Finding(Variable.GAUGING, "warning", Note("finding.poor_rating", scatter=rating.scatter))
    regular = gaugings[~outlying]
    step = find_step(regular["residual"].to_numpy(), GAUGINGS_PER_PERIOD)
    if step and step.p_value < SHIFT_P_VALUE:
        before, after = regular.iloc[: step.index], regular.iloc[step.index :]
        change = np.expm1(after["residual"].mean() - before["residual"].mean())
        if abs(change) >= SMALLEST_SHIFT:
            note = Note("finding.rating_shift", change=change)
            yield Finding(Variable.GAUGING, "warning", note, before["time"].iloc[-1], after["time"].iloc[0])


def stage_findings(
    stage: pd.DataFrame, rating: Rating, valid_from: datetime, stale_from: datetime
) -> Iterator[Finding]:
    """Stages that the rating does not reach, or reaches doubtfully."""

    def about(rows: pd.DataFrame, key: str, **values: object) -> Finding:
        note = Note(key, days=rows["time"].dt.floor("D").nunique(), **values)
        return Finding(Variable.STAGE, "warning", note, rows["time"].min(), rows["time"].max())

    early, rated = stage[stage["time"] < valid_from], stage[stage["time"] >= valid_from]
    if len(early):
        yield about(early, "finding.stage_before_rating", valid_from=valid_from)
        if len(rated) and abs(offset := early["stage_m"].median() - rated["stage_m"].median()) >= DATUM_CHANGE_M:
            yield about(early, "finding.stage_level_differs", offset=offset)
    if len(late := rated[rated["time"] > stale_from]):
        yield about(late, "finding.stage_after_gaugings")
    if len(high := rated[rated["stage_m"] > rating.stage_max_m]):
        yield about(high, "finding.stage_above_gaugings", gauged=rating.stage_max_m, highest=high["stage_m"].max())
    if len(dry := rated[rated["stage_m"] <= rating.curve.h0_m]) and rating.stage_min_m > rating.curve.h0_m:
        yield about(dry, "finding.stage_below_zero_flow", h0=rating.curve.h0_m)
