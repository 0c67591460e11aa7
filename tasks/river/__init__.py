"""The stages of river records, and where each belongs in the graph."""

from tasks.engine.stages import Stage
from tasks.river import discharge, validate

BEFORE_NETWORK = (
    Stage("validate-river", "Validating river records", validate.plan),
    Stage("discharge", "Rating stages", discharge.plan),
)
AFTER_NETWORK: tuple[Stage, ...] = ()
