"""Stage, gaugings, ratings and discharge."""

from data_lake.schema import Column, declare
from data_lake.tables import columns as c

STATISTIC = Column(
    "statistic", "text", "What the value is.", values=("instant", "daily_mean", "monthly_mean", "annual_mean")
)
PEAK = Column("peak_m3s", "real", "Peak discharge.", "m³/s")
EXTRAPOLATED = Column("extrapolated", "boolean", "Whether the rated value lies beyond the gauged stages.")

TABLES = (
    declare("stage", "Stage as reported: the winning revision.", c.STATION, c.TIME, c.STAGE, STATISTIC, *c.PROVENANCE),
    declare(
        "gaugings",
        "Gaugings (aforos): the winning revision.",
        c.STATION,
        c.TIME,
        c.STAGE,
        c.DISCHARGE,
        c.UNCERTAINTY,
        *c.PROVENANCE,
    ),
    declare(
        "reported_discharge",
        "Discharge as reported: the winning revision.",
        c.STATION,
        c.TIME,
        c.DISCHARGE,
        STATISTIC,
        *c.PROVENANCE,
    ),
    declare(
        "reported_peaks", "Annual peak flows that were given as such.", c.STATION, c.START, c.END, PEAK, *c.PROVENANCE
    ),
    declare(
        "ratings",
        "Rating curves, a row per segment: Q = a (h - h0_m)^b.",
        c.STATION,
        Column("origin", "text", "Who made it.", values=("fitted", "official")),
        Column("valid_from", "time", "When it begins to apply."),
        Column("valid_to", "time", "When it ceases to apply; null while it holds."),
        Column("stage_min_m", "real", "Lowest stage of the segment; discharge below the lowest is extrapolated.", "m"),
        Column(
            "stage_max_m", "real", "Highest stage of the segment; discharge above the highest is extrapolated.", "m"
        ),
        Column("a", "real", "Coefficient, for Q in m³/s and h in m."),
        Column("h0_m", "real", "Stage of zero flow.", "m"),
        Column("b", "real", "Exponent."),
        Column("gaugings", "integer", "Gaugings with flow behind the fit."),
        Column("scatter", "real", "Standard error of ln Q."),
    ),
    declare(
        "discharge_daily",
        "Daily mean discharge, for every day from a station's first to its last.",
        c.STATION,
        c.DATE,
        Column("reported_m3s", "real", "As the agency reported it.", "m³/s"),
        Column("rated_m3s", "real", "From stage and the rating.", "m³/s"),
        c.DISCHARGE.but("The reported value, else the rated one."),
        *c.DISCHARGE_LIMITS,
        Column(
            "origin", "text", "Where discharge_m3s comes from.", values=("reported", "rated", "missing"), required=True
        ),
        EXTRAPOLATED,
        PEAK.but("The day's largest reading, where a recorder ran."),
        key="date",
    ),
    declare(
        "flow_regime",
        "Mean discharge of each calendar month.",
        c.STATION,
        Column("month", "integer", "The calendar month."),
        c.DISCHARGE,
        public=False,
    ),
    declare(
        "rating_points",
        "The rating with its limits, for drawing.",
        c.STATION,
        c.STAGE,
        c.DISCHARGE,
        *c.DISCHARGE_LIMITS,
        EXTRAPOLATED,
        public=False,
    ),
    declare(
        "rating_residuals",
        "Each gauging against the rating.",
        c.STATION,
        c.TIME,
        c.STAGE,
        c.DISCHARGE,
        Column("residual", "real", "ln(gauged / rated)."),
        public=False,
    ),
)
