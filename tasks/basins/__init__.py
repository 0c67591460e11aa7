"""From the design storms to each basin's design floods."""

from tasks.basins import floods, reports
from tasks.engine.stages import Stage
from tasks.publishing.failures import BASINS

STAGES = (
    Stage(floods.STAGE, "Routing design floods", floods.plan, is_design=True),
    Stage(BASINS, "Writing basin reports", reports.plan),
)
