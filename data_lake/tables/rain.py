"""Rain, from the reported values to the filled totals."""

from data_lake.schema import Column, declare
from data_lake.tables import columns as c

OBSERVED = Column("observed_mm", "real", "The rain observed, however incomplete; never rejected values.", "mm")
BEST = c.DEPTH.but("The best total: observed, corrected by double mass, or filled. Null if unknown.")
ORIGIN = Column(
    "origin", "text", "Where depth_mm comes from.", values=("observed", "adjusted", "filled", "missing"), required=True
)
ESTIMATE = (
    Column("method", "text", "How it was estimated.", values=("regression", "double-mass", "accumulation")),
    *c.DEPTH_LIMITS,
    Column("donors", "text", "The stations from which it was filled."),
)
CORRELATION = Column("correlation", "real", "Pearson's r.")
SPAN = Column("span_days", "integer", "Days that an accumulated reading holds.")

TABLES = (
    declare(
        "rain",
        "Rain as reported, at its own step: the winning revision, zeros and rejected values included. "
        "A station may have several series, which must not be added together.",
        c.STATION,
        c.START,
        c.END,
        c.DEPTH,
        c.SUPPORT,
        c.STEP,
        *c.PROVENANCE,
    ),
    declare(
        "reported_maxima",
        "Annual or monthly maximum depths that were given as such.",
        c.STATION,
        c.START,
        c.END,
        c.DURATION,
        c.DEPTH,
        c.SUPPORT,
        c.STEP,
        *c.PROVENANCE,
    ),
    declare(
        "rain_daily",
        "Every day from a station's first value to its last.",
        c.STATION,
        c.DATE,
        OBSERVED,
        BEST,
        ORIGIN,
        *ESTIMATE,
        c.COVERAGE,
        c.FLAG.but("Quality of the observation."),
        key="date",
    ),
    declare(
        "rain_monthly",
        "Monthly totals.",
        c.STATION,
        c.YEAR.but("The calendar year."),
        Column("month", "integer", "The calendar month.", required=True),
        OBSERVED,
        BEST,
        c.COVERAGE,
        ORIGIN,
        key="year month",
    ),
    declare("rain_annual", "Annual totals.", c.STATION, c.YEAR, OBSERVED, BEST, c.COVERAGE, ORIGIN, key="year"),
    declare(
        "neighbours",
        "The stations that may serve each rain station as donors and pattern.",
        c.STATION,
        Column("neighbour_id", "text", "The neighbour."),
        Column("distance_km", "real", "Distance; null without coordinates.", "km"),
        CORRELATION.but("Correlation of monthly anomalies."),
        Column("common_months", "integer", "Months that both have."),
    ),
    declare(
        "breaks",
        "Breaks in the double-mass curve.",
        c.STATION,
        c.VARIABLE,
        c.YEAR.but("The first year of the new regime."),
        Column("factor", "real", "What brings the earlier years to the present regime."),
        Column("p_value", "real", "Significance, allowing for the search; null for a break dated by decision."),
        Column("applied", "boolean", "Whether the totals are corrected."),
        Column("slope_before", "real", "Slope of the curve before the break."),
        Column("slope_after", "real", "Slope after it."),
    ),
    declare(
        "fill_scores",
        "How well each method of filling did on values that were hidden from it.",
        c.STATION,
        c.SUPPORT.but("What is filled."),
        Column("method", "text", "The method."),
        Column("donors", "text", "The stations that it draws on."),
        CORRELATION,
        Column("pairs", "integer", "Values on which it was scored."),
        Column("rmse_mm", "real", "Root-mean-square error.", "mm"),
        Column("bias", "real", "Estimated total over observed total, less 1."),
        Column("used", "boolean", "Whether it may fill gaps."),
    ),
    declare(
        "double_mass",
        "The years of the double-mass curve.",
        c.STATION,
        c.YEAR,
        Column("station_mm", "real", "The station's total.", "mm"),
        Column("pattern_mm", "real", "The pattern's total.", "mm"),
        public=False,
    ),
    declare("observed_days", "Days as observed.", c.STATION, c.DATE, OBSERVED, c.COVERAGE, c.FLAG, SPAN, public=False),
    declare(
        "observed_months",
        "Months as observed.",
        c.STATION,
        c.DATE,
        OBSERVED,
        c.COVERAGE,
        Column("reported", "boolean", "Whether the total was given as such."),
        public=False,
    ),
    declare("observed_years", "Annual totals that were given as such.", c.STATION, c.YEAR, OBSERVED, public=False),
)
