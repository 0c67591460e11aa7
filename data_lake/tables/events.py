"""Storms at recorders, and rain over basins."""

from data_lake.schema import Column, declare
from data_lake.tables import columns as c

BASIN = Column("basin_id", "text", "The name of the basin's file in basins/, without its ending.", required=True)
BASIN_STORM = (
    BASIN,
    Column("rank", "integer", "1 for the basin's wettest three days, 2 for the next."),
    c.START.but("Start of those three rain days."),
)

TABLES = (
    declare(
        "storms",
        "The separate storms of each recorder.",
        c.STATION,
        c.START,
        c.END,
        c.DURATION,
        c.DEPTH,
        *(
            Column(
                f"peak_{minutes}min_mm_h",
                "real",
                f"Highest intensity over {minutes} minutes; null at a longer step.",
                "mm/h",
            )
            for minutes in (10, 30, 60)
        ),
        Column("mass_curve", "reals", "The share of the depth fallen at each twentieth of the duration, from 0 to 1."),
        Column("is_minor", "boolean", "Whether no peak reaches 10 (3 t + 45) / t mm/h, with t in minutes."),
        Column("is_complete", "boolean", "Whether the recorder ran throughout."),
        Column("dry_gap_min", "integer", "The dry time that separates storms.", "min"),
    ),
    declare(
        "basin_rain",
        "Daily rain over each outline, from the gauges that reported that day.",
        BASIN,
        c.DATE,
        Column("arithmetic_mm", "real", "Mean of the gauges within 5 km of the basin.", "mm"),
        Column("thiessen_mm", "real", "By Thiessen polygons.", "mm"),
        Column("improved_thiessen_mm", "real", "By Thiessen weights corrected with the isohyets of mean rain.", "mm"),
        Column("isohyetal_mm", "real", "By that day's isohyets.", "mm"),
        Column("gauges", "integer", "Gauges with a Thiessen weight."),
    ),
    declare(
        "basin_mass_curves",
        "The mass curve of each basin's largest storms.",
        *BASIN_STORM,
        Column("end_min", "integer", "Time from the start.", "min"),
        Column("cumulative_mm", "real", "Thiessen mean so far, scaled to the isohyetal total.", "mm"),
    ),
    declare(
        "depth_area_duration",
        "The largest depth by area and duration in each basin's largest storms.",
        *BASIN_STORM,
        Column("area_km2", "real", "Area within an isohyet.", "km²"),
        c.DURATION,
        c.DEPTH,
    ),
)
