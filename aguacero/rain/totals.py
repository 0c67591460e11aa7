"""Daily, monthly and annual rain. Missing is not zero: every total carries its coverage."""

import numpy as np
import pandas as pd

from aguacero.rain.intervals import Intervals, compose, recorder_series
from aguacero.seasons import year_of
from aguacero.vocabulary import DAY_MIN, Flag, Integers, Support, times_at

ORIGINS = ("observed", "adjusted", "filled", "missing")
"""A total has the last of these that any of its parts has."""
MONTH_COVERAGE_TO_COMPARE = 0.9
LONGEST_ACCUMULATION_DAYS = 31


def observed_days(rain: pd.DataFrame, start_hour: int = 0) -> pd.DataFrame:
    """Every day from the first value to the last, with `observed_mm`, `coverage`, `flag` and `span_days`.

    The daily gauge speaks for a day if it can, else the recorder; the two are never added. `span_days` is
    above 1 for a reading that also holds the rain of the unread days before it.
    """
    gauge, recorder = _gauge_days(rain), _recorder_days(rain, start_hour)
    unread = gauge["coverage"].reindex(recorder.index, fill_value=0) == 0
    days = pd.concat([gauge, recorder[unread & (recorder["coverage"] > 0)]])
    days = days[~days.index.duplicated(keep="last")].sort_index()
    if len(days):
        days = days.reindex(pd.date_range(days.index[0], days.index[-1], unit="s"))
    days["coverage"] = days["coverage"].fillna(0)
    days["span_days"] = accumulation_spans(days["flag"] == Flag.ACCUMULATED, days["flag"].isna())
    return days.rename_axis("date")


def accumulation_spans(accumulated: pd.Series, unread: pd.Series) -> Integers:
    """The days that each reading holds: itself and, if accumulated, the unread days just before it."""
    position = np.arange(len(unread))
    last_read = np.maximum.accumulate(np.where(unread, -1, position))
    spans = position - np.r_[-1, last_read[:-1]][: len(position)]
    return np.where(accumulated & (spans <= LONGEST_ACCUMULATION_DAYS), spans, 1)


def _gauge_days(rain: pd.DataFrame) -> pd.DataFrame:
    rows = rain[rain["support"] == Support.DAY]
    usable = rows["flag"] != Flag.REJECTED
    days = pd.DataFrame({"observed_mm": rows["depth_mm"].where(usable), "coverage": usable * 1.0, "flag": rows["flag"]})
    return days.set_axis(pd.DatetimeIndex(rows["start_time"].dt.floor("D")))


def _recorder_days(rain: pd.DataFrame, start_hour: int) -> pd.DataFrame:
    series = recorder_series(rain)
    if not series:
        return _gauge_days(rain.iloc[:0])
    record, offset = compose(series), start_hour * 60
    first, last = (record.start_min[0] - offset) // DAY_MIN, np.ceil((record.end_min[-1] - offset) / DAY_MIN)
    edges = np.arange(first, max(last, first + 1) + 1) * DAY_MIN + offset
    mass = record.mass_mm(edges)
    mass[0] = 0
    coverage = np.minimum(np.diff(record.covered_min(edges)) / DAY_MIN, 1).round(6)
    depth = np.diff(mass).round(6)
    days = pd.DataFrame(
        {"observed_mm": depth, "coverage": np.maximum(coverage, (depth > 0) * 1e-6), "flag": Flag.OK.value},
        index=pd.DatetimeIndex(times_at(edges[:-1] - offset)),
    )
    for flag in (Flag.ESTIMATED, Flag.SUSPECT):
        flagged = record[(rain["flag"] == flag).reindex(record.row).to_numpy()]
        days.loc[np.diff(flagged.covered_min(edges)) > 0, "flag"] = flag.value
    return days


def reported_totals(rain: pd.DataFrame, support: Support) -> pd.Series:
    """The monthly or annual totals that were given as such, by their first day."""
    rows = rain[(rain["support"] == support) & (rain["flag"] != Flag.REJECTED)]
    return pd.Series(rows["depth_mm"].to_numpy(), index=pd.DatetimeIndex(rows["start_time"]))


def observed_months(days: pd.DataFrame, reported_mm: pd.Series) -> pd.DataFrame:
    """Every month with `observed_mm` and `coverage`. A reported total stands where the days are incomplete."""
    by_month = days.assign(coverage=_covered_days(days)).resample("MS")
    months = pd.DataFrame(
        {"observed_mm": by_month["observed_mm"].sum(min_count=1), "coverage": by_month["coverage"].sum()}
    )
    months["coverage"] /= months.index.days_in_month
    months["reported"] = False
    wanted = reported_mm[months["coverage"].reindex(reported_mm.index, fill_value=0) < 1]
    months = pd.concat([months, pd.DataFrame({"observed_mm": wanted, "coverage": 1.0, "reported": True})])
    months = months[~months.index.duplicated(keep="last")].sort_index().asfreq("MS")
    return months.fillna({"coverage": 0, "reported": False}).astype({"reported": bool}).rename_axis("date")


def _covered_days(days: pd.DataFrame) -> pd.Series:
    coverage = days["coverage"].to_numpy(copy=True)
    for last in np.flatnonzero(days["span_days"] > 1):
        coverage[last + 1 - days["span_days"].iloc[last] : last] = 1
    return pd.Series(coverage, index=days.index)


def comparable_totals(months: pd.DataFrame) -> pd.Series:
    """Monthly rain for comparing stations: nearly complete months scaled to whole ones, the rest missing."""
    return (months["observed_mm"] / months["coverage"]).where(months["coverage"] >= MONTH_COVERAGE_TO_COMPARE)


def sum_periods(parts: pd.DataFrame, period: pd.Index | Integers, expected: pd.Series | int) -> pd.DataFrame:
    """`depth_mm` and `origin` of each period. Unless all its `expected` parts have a depth, it has none."""
    rank = parts["origin"].map({origin: n for n, origin in enumerate(ORIGINS)})
    groups = parts.assign(rank=rank).groupby(period)
    whole = groups["depth_mm"].count() == expected
    origin = groups["rank"].max().map(dict(enumerate(ORIGINS))).where(whole, "missing")
    return pd.DataFrame({"depth_mm": groups["depth_mm"].sum().where(whole).round(6), "origin": origin})


def annual_totals(months: pd.DataFrame, start_month: int) -> pd.DataFrame:
    """Years from months that have `observed_mm`, `coverage`, `depth_mm` and `origin`."""
    year = year_of(months.index, start_month)
    years = sum_periods(months, year, 12)
    starts = pd.to_datetime([f"{number:04}-{start_month:02}-01" for number in years.index])
    years["observed_mm"] = months["observed_mm"].groupby(year).sum(min_count=1).round(6)
    covered_days = (months["coverage"] * months.index.days_in_month).groupby(year).sum()
    years["coverage"] = (covered_days / (starts + pd.DateOffset(years=1) - starts).days.to_numpy()).round(6)
    return years.rename_axis("year")


def gauge_intervals(rain: pd.DataFrame) -> Intervals:
    """The daily gauge's values that are not rejected."""
    return Intervals.of(rain[(rain["support"] == Support.DAY) & (rain["flag"] != Flag.REJECTED)])


def with_reported_years(years: pd.DataFrame, reported_mm: pd.Series) -> pd.DataFrame:
    """An annual total that was given as such stands where the months are incomplete."""
    wanted = reported_mm[years["coverage"].reindex(reported_mm.index, fill_value=0) < 1]
    reported = pd.DataFrame({"observed_mm": wanted, "depth_mm": wanted, "coverage": 1.0, "origin": "observed"})
    return pd.concat([years.drop(wanted.index, errors="ignore"), reported]).sort_index().rename_axis("year")
