"""From annual peaks, through their regions, to flood quantiles."""

from tasks.engine.stages import Stage
from tasks.floods import peaks, quantiles, regions

STAGES = (
    Stage("peaks", "Finding annual peaks", peaks.plan, is_design=True),
    Stage("flood-regions", "Fitting index floods", regions.plan, is_design=True),
    Stage("floods", "Fitting floods", quantiles.plan, is_design=True),
)
