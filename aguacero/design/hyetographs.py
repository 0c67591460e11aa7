"""Design storms: a depth-duration curve laid out in time."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from aguacero.design.curves import DepthCurve
from aguacero.errors import UsageError
from aguacero.vocabulary import Floats

ALTERNATING_BLOCKS = "alternating-blocks"
USUAL_STEPS_MIN = (5, 10, 15, 20, 30, 60, 120, 180, 360, 720, 1440)
MOST_BLOCKS = 24


def alternating_blocks(cumulative_mm: Floats) -> Floats:
    """The increments of a mass curve, the largest in the middle and the rest to either side in turn."""
    increments = np.sort(np.diff(cumulative_mm, prepend=0))[::-1]
    rank = np.arange(len(increments))
    blocks = np.empty(len(increments))
    blocks[(len(increments) - 1) // 2 + np.where(rank % 2, (rank + 1) // 2, -(rank // 2))] = increments
    return blocks


def default_step_min(duration_min: float, shortest_min: float) -> float:
    """The finest usual step that the record supports and that gives no more than `MOST_BLOCKS` blocks."""
    possible = [step for step in USUAL_STEPS_MIN if step >= shortest_min and duration_min % step == 0]
    few = [step for step in possible if duration_min / step <= MOST_BLOCKS]
    return few[0] if few else possible[-1] if possible else duration_min


def design_storm(curve: DepthCurve, duration_min: float, step_min: float | None = None) -> pd.DataFrame:
    """`start_min`, `end_min`, `depth_mm`, `intensity_mm_h` and `warning` of each block."""
    step_min = step_min or default_step_min(duration_min, curve.durations_min[0])
    if duration_min % step_min:
        raise UsageError(f"A storm of {duration_min:g} minutes is no whole number of {step_min:g}-minute steps.")
    ends = np.arange(1, duration_min // step_min + 1) * step_min
    # Rounding the mass curve, not the blocks, keeps their sum equal to the design depth.
    depths = alternating_blocks(curve.depth_mm(ends).round(4)).round(4)
    return pd.DataFrame(
        {
            "start_min": ends - step_min,
            "end_min": ends,
            "depth_mm": depths,
            "intensity_mm_h": (depths * 60 / step_min).round(4),
            "warning": curve.warning(step_min, duration_min),
        }
    )


def standard_storms(curves: Mapping[float, DepthCurve], durations_min: Sequence[int]) -> pd.DataFrame:
    """A storm for each return period and each of the durations that the record reaches."""
    storms = [
        design_storm(curve, duration).assign(pattern=ALTERNATING_BLOCKS, duration_min=duration, return_period_yr=period)
        for period, curve in curves.items()
        for duration in durations_min
        if curve.durations_min[0] <= duration <= curve.durations_min[-1]
    ]
    return (
        pd.concat(storms, ignore_index=True)
        if storms
        else pd.DataFrame(columns=["return_period_yr", "duration_min", "depth_mm"])
    )


def storm_measures(blocks: pd.DataFrame, curves: Mapping[float, DepthCurve]) -> pd.DataFrame:
    storms = blocks.groupby(["return_period_yr", "duration_min"])["depth_mm"]
    errors = {key: total - curves[key[0]].depth_mm(np.array([key[1]]))[0] for key, total in storms.sum().items()}
    return blocks.assign(
        total_error_mm=[errors[key] for key in zip(blocks["return_period_yr"], blocks["duration_min"], strict=True)]
    )
