"""Maxima, IDF tables and design storms."""

from data_lake.schema import Column, declare
from data_lake.tables import columns as c

INTENSITY = Column("intensity_mm_h", "real", "Mean intensity.", "mm/h", required=True)

TABLES = (
    declare(
        "annual_maxima",
        "The largest depth of each year and duration, from observed values.",
        c.STATION,
        c.YEAR,
        c.DURATION,
        c.DEPTH.but("The depth, before any correction."),
        *c.ACCEPTANCE,
        Column("correction", "real", "The fixed-interval factor by which fits multiply the depth."),
        c.STEP,
        c.START.but("Start of the window."),
        c.FLAG.but("Suspect if the window holds a suspect value."),
        c.SOURCE_FILE,
        c.SOURCE_LINE.but("Line of the window's largest value."),
    ),
    declare(
        "idf",
        "Depth and intensity by duration and return period, for each method. Design with the adopted rows.",
        c.STATION,
        c.METHOD,
        c.ADOPTED,
        c.DURATION,
        c.RETURN_PERIOD,
        c.DEPTH.filled,
        INTENSITY,
        *c.DEPTH_LIMITS,
        c.WARNING,
        Column(
            "origin",
            "text",
            "How the row was made.",
            values=("fitted", "interpolated", "recorder-ratios", "dick-peschke"),
            required=True,
        ),
        c.YEARS,
        key="method duration_min return_period_yr",
    ),
    declare(
        "recorder_shares",
        "A recorder's short-duration depths as shares of its 24-hour depth.",
        c.STATION,
        c.DURATION,
        Column("share", "real", "Ratio of mean annual maxima."),
        public=False,
    ),
)
