"""Regions and their curves."""

from data_lake.schema import Column, declare
from data_lake.tables import columns as c

HETEROGENEITY = Column("heterogeneity", "real", "Hosking and Wallis's H1; from 2 on the region is heterogeneous.")
STATIONS = Column("stations", "integer", "Stations pooled.")

TABLES = (
    declare(
        "growth_curves",
        "Regional growth curves: a quantile is the station's mean annual maximum times the factor.",
        c.REGION,
        c.METHOD,
        c.DURATION,
        c.RETURN_PERIOD,
        Column("factor", "real", "Growth factor."),
        Column("lower", "real", "Its lower 90 % limit."),
        Column("upper", "real", "Its upper 90 % limit."),
        STATIONS,
        Column("station_years", "integer", "Annual maxima pooled."),
        HETEROGENEITY,
    ),
    declare(
        "regional_quantiles",
        "A station's quantiles by its region's curve.",
        c.STATION,
        c.REGION,
        c.METHOD,
        c.DURATION,
        c.RETURN_PERIOD,
        c.DEPTH,
        *c.DEPTH_LIMITS,
        c.YEARS,
        STATIONS,
        HETEROGENEITY.but("H1 at the duration that most stations have."),
        public=False,
    ),
)
