"""The stages of river records, and where each belongs in the graph."""

from tasks.engine.stages import Stage
from tasks.river import discharge, fill, regime, validate

BEFORE_NETWORK = (
    Stage("validate-river", "Validating river records", validate.plan),
    Stage("discharge", "Rating stages", discharge.plan),
)
AFTER_NETWORK = (
    Stage("fill-discharge", "Filling gaps in discharge", fill.plan),
    Stage("flow-regime", "Adding up discharge", regime.plan),
)
