"""Annual peaks and flood quantiles."""

from data_lake.schema import Column, declare
from data_lake.tables import columns as c
from data_lake.tables.river import EXTRAPOLATED, PEAK

TABLES = (
    declare(
        "annual_peaks",
        "The largest discharge of each year.",
        c.STATION,
        c.YEAR,
        PEAK,
        Column("date", "date", "The day of the peak."),
        Column("statistic", "text", "Where the peak comes from.", values=("reported", "instant", "daily_mean")),
        EXTRAPOLATED,
        *c.ACCEPTANCE,
    ),
    declare(
        "flood_quantiles",
        "Peak discharge by return period.",
        c.STATION,
        c.METHOD,
        c.ADOPTED,
        c.RETURN_PERIOD,
        c.DISCHARGE.filled,
        *c.DISCHARGE_LIMITS,
        c.YEARS,
        c.WARNING,
        key="method return_period_yr",
    ),
)
