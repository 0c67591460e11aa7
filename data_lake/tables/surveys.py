"""What files hold besides time series: official ratings and cross-sections."""

from data_lake.schema import Column, declare
from data_lake.tables import columns as c

VALIDITY = (
    Column("valid_from", "time", "When it begins to apply; null if the file does not say."),
    Column("valid_to", "time", "When it ceases to apply; null while it holds."),
)
SOURCE = (c.CHECKED, c.SOURCE_FILE, c.SOURCE_LINE)

TABLES = (
    declare(
        "reported_ratings",
        "Official ratings given as equations, a row per segment and file: Q = a (h - h0_m)^b.",
        c.STATION,
        *VALIDITY,
        Column("stage_min_m", "real", "Lowest stage of the segment.", "m"),
        Column("stage_max_m", "real", "Highest stage of the segment.", "m"),
        Column("a", "real", "Coefficient, for Q in m³/s and h in m."),
        Column("h0_m", "real", "Stage of zero flow.", "m"),
        Column("b", "real", "Exponent."),
        *SOURCE,
    ),
    declare(
        "reported_rating_tables",
        "Official ratings given as tables, a row per point and file.",
        c.STATION,
        *VALIDITY,
        c.STAGE,
        c.DISCHARGE,
        Column("offset_m", "real", "The stage from which to interpolate in logarithms; null for straight lines.", "m"),
        *SOURCE,
    ),
    declare(
        "cross_sections",
        "Surveyed sections, a row per point and file.",
        c.STATION,
        c.TIME.but("When it was surveyed."),
        Column("distance_m", "real", "Distance across the section.", "m"),
        Column("bed_m", "real", "Level of the bed, on the datum of the stage.", "m"),
        *SOURCE,
    ),
)
