"""Design storms."""

from data_lake.schema import Column, declare
from data_lake.tables import columns as c
from data_lake.tables.design import INTENSITY

TABLES = (
    declare(
        "design_storms",
        "The standard design storms, a row per block.",
        Column("site_id", "text", "The station.", required=True),
        c.METHOD,
        Column("pattern", "text", "How the depth is laid out in time.", required=True),
        c.DURATION,
        c.RETURN_PERIOD,
        Column("start_min", "integer", "Start of the block.", "min", required=True),
        Column("end_min", "integer", "End of the block.", "min", required=True),
        c.DEPTH.filled,
        INTENSITY,
        c.WARNING,
        key="pattern duration_min return_period_yr start_min",
    ),
)
