"""Add a station's rain up into days and months, as observed."""

from collections.abc import Iterator

import pandas as pd

from aguacero.rain import totals
from aguacero.vocabulary import Support
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context

RAIN_COLUMNS = ["start_time", "end_time", "depth_mm", "support", "step_min", "flag"]


def plan(context: Context) -> Iterator[Work]:
    for station_id in context.snapshot.stations("rain"):
        hour, _ = context.project.settings.rain_day_at(station_id)
        yield Work(station_id, context.snapshot.at(station_id, "rain"), bind(add_up, start_hour=hour))


def add_up(lake: Workspace, start_hour: int) -> None:
    rain = lake.own("rain", RAIN_COLUMNS)
    # A recorder beside a daily gauge keeps the gauge's hours, or their days would overlap.
    gauge_hours = rain.loc[rain["support"] == Support.DAY, "start_time"].dt.hour.mode()
    days = totals.observed_days(rain, int(gauge_hours.iloc[0]) if len(gauge_hours) else start_hour)
    years = totals.reported_totals(rain, Support.YEAR)
    lake.write("observed_days", days)
    lake.write("observed_months", totals.observed_months(days, totals.reported_totals(rain, Support.MONTH)))
    lake.write("observed_years", pd.DataFrame({"year": years.index.year, "observed_mm": years.array}))


def monthly_totals(lake: Workspace, station_ids: list[str]) -> pd.DataFrame:
    """Comparable monthly rain, a column per station."""
    months = {one: totals.comparable_totals(lake.of(one, "observed_months").set_index("date")) for one in station_ids}
    return pd.DataFrame(months, index=None if months else pd.DatetimeIndex([])).sort_index()
