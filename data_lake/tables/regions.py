"""Regions and their curves."""

from data_lake.schema import Column, declare
from data_lake.tables import columns as c

HETEROGENEITY = Column("heterogeneity", "real", "Hosking and Wallis's H1; from 2 on the region is heterogeneous.")
STATIONS = Column("stations", "integer", "Stations pooled.")
STATION_YEARS = Column("station_years", "integer", "Annual maxima pooled.")
POOL = (
    c.REGION.but("The pool: the region itself, or with /1, /2... a part of one that was split."),
    Column("parent_region", "text", "The region that the pool belongs to."),
)
SERIES = (
    Column("variable", "text", "What is pooled.", values=("rain", "peak_flow")),
    Column("duration_min", "integer", "Duration; null for peak flows.", "min"),
)
RATIOS = (
    Column("l_cv", "real", "L-CV."),
    Column("l_skewness", "real", "L-skewness."),
    Column("l_kurtosis", "real", "L-kurtosis."),
)
GROWTH = (
    c.RETURN_PERIOD,
    Column("factor", "real", "Growth factor."),
    Column("lower", "real", "Its lower 90 % limit."),
    Column("upper", "real", "Its upper 90 % limit."),
    STATIONS,
    STATION_YEARS,
    HETEROGENEITY,
)
FAMILIES = {
    "gev": "GEV",
    "glo": "generalised logistic",
    "lognormal3": "lognormal",
    "gamma3": "Pearson III",
    "gpa": "generalised Pareto",
}

TABLES = (
    declare(
        "growth_curves",
        "Regional growth curves of rain: a quantile is the station's mean annual maximum times the factor.",
        *POOL,
        c.METHOD,
        c.DURATION,
        *GROWTH,
    ),
    declare(
        "index_floods",
        "Regional growth curves of floods. At an ungauged site, Q = coefficient * area_km2 ^ exponent * factor.",
        *POOL,
        c.METHOD,
        *GROWTH,
        Column("coefficient", "real", "Mean annual flood of 1 km²; null where the areas allow no regression.", "m³/s"),
        Column("exponent", "real", "Exponent of the area."),
        Column("r_squared", "real", "Share of the variance of ln Q that the area explains."),
        Column("prediction_error", "real", "Root mean square error of ln Q at basins left out of the regression."),
        Column("area_min_km2", "real", "Smallest basin of the regression.", "km²"),
        Column("area_max_km2", "real", "Largest basin of the regression.", "km²"),
        Column("ungauged_lower", "real", "Lower 90 % limit of the factor, with the error of the regression."),
        Column("ungauged_upper", "real", "Upper 90 % limit of the factor, with the error of the regression."),
    ),
    declare(
        "region_stations",
        "Each station's L-moment ratios and discordancy within its pool.",
        c.STATION,
        *POOL,
        *SERIES,
        c.YEARS,
        Column("mean", "real", "Mean annual maximum, in mm or m³/s: the index."),
        *RATIOS,
        Column("discordancy", "real", "Hosking and Wallis's D; null with fewer than five stations."),
        Column("discordant", "boolean", "Whether D passes the critical value for that number of stations."),
        Column("pooled", "boolean", "False for a station that was set aside."),
    ),
    declare(
        "region_tests",
        "Heterogeneity and goodness of fit of each pool, by Hosking and Wallis.",
        *POOL,
        *SERIES,
        c.METHOD,
        STATIONS,
        STATION_YEARS,
        *RATIOS,
        Column("correlation", "real", "Mean correlation between the stations' annual maxima."),
        Column("h1", "real", "Heterogeneity of L-CV; from 2 on the pool is heterogeneous."),
        Column("h2", "real", "Heterogeneity of L-CV and L-skewness."),
        Column("h3", "real", "Heterogeneity of L-skewness and L-kurtosis."),
        *(Column(f"z_{key}", "real", f"Z of the {name}; it fits within ±1.64.") for key, name in FAMILIES.items()),
        Column("logistic_parent", "boolean", "Whether the logistic was simulated because no kappa has these ratios."),
    ),
    declare(
        "regional_quantiles",
        "A station's quantiles by its region's curve.",
        c.STATION,
        POOL[0],
        c.METHOD,
        c.DURATION,
        c.RETURN_PERIOD,
        c.DEPTH,
        *c.DEPTH_LIMITS,
        c.YEARS,
        STATIONS,
        HETEROGENEITY.but("H1 at the duration that most stations have; for a station set aside, H1 with it."),
        public=False,
    ),
    declare(
        "regional_floods",
        "A station's flood quantiles by its region's curve.",
        c.STATION,
        POOL[0],
        c.METHOD,
        c.RETURN_PERIOD,
        Column("value", "real", "Peak discharge.", "m³/s"),
        *GROWTH[2:4],
        HETEROGENEITY,
        public=False,
    ),
)
