"""When each row of a long table happened, from whichever time columns it has."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from aguacero.decoding import fold
from aguacero.errors import UnreadableFileError
from aguacero.readers.clock_times import clock_seconds, zone_hours
from aguacero.readers.dates import calendar_days, month_number
from aguacero.readers.numbers import distinct_cells, parse_numbers
from aguacero.readers.tables import headings
from aguacero.readers.tables.clocks import DAY, past_midnight, plain_clocks
from aguacero.readers.tables.context import STAND_IN_DAY, Context
from aguacero.readers.tables.headings import Role
from aguacero.readers.tables.time_columns import (
    SAMPLE_ROWS,
    Cells,
    filled_down,
    repeats,
    storm_numbers,
    time_cells,
    years_of,
)
from aguacero.vocabulary import Booleans, Floats, Integers, Support, Times

MONTHS_TO_BE_MONTHLY = 6


@dataclass(frozen=True)
class Timing:
    times: Times
    support: Support
    """`INSTANT` for any time of day."""
    when: pd.Series
    utc_offset: float | None = None
    starts: Times | None = None
    storms: Integers | None = None
    """For a table of storms, which one each row is of."""
    is_undated: bool = False


def timing_of(context: Context, of_maxima: bool) -> Timing:
    cells = time_cells(context, of_maxima)
    if Role.ELAPSED in cells and Role.TIME not in cells:
        timing = _from_elapsed(context, cells)
    elif Role.DATE in cells:
        timing = _from_dates(context, cells)
    elif {Role.YEAR, Role.MONTH, Role.DAY} & set(cells):
        timing = _from_parts(context, cells)
    elif Role.TIME in cells:
        timing = replace(
            _from_dates(context, cells | {Role.DATE: context.dates()}, undated=True), storms=storm_numbers(context)
        )
    else:
        return _stand_ins(context, of_maxima)
    if Role.STORM in context.roles:
        timing = replace(timing, storms=storm_numbers(context))
    if Role.START in cells and timing.support is Support.INSTANT:
        timing = replace(timing, starts=_starts(context, cells[Role.START], timing.times))
    return timing


def _from_parts(context: Context, cells: Cells) -> Timing:
    if Role.DAY in cells and Role.MONTH not in cells:
        raise UnreadableFileError("the table has no month column", context.table.line)
    years = cells[Role.YEAR] if Role.YEAR in cells else context.years()
    when, months = years, np.ones(len(years))
    if Role.MONTH in cells:
        years = filled_down(years)
        codes, distinct = distinct_cells(filled_down(cells[Role.MONTH]) if Role.DAY in cells else cells[Role.MONTH])
        months = np.array([month_number(cell) for cell in distinct], dtype=float)[codes]
    days = parse_numbers(cells[Role.DAY], ".").values if Role.DAY in cells else 1
    times = calendar_days(years_of(years) + _in_next_year(context, years, months), months, days)
    for role in (Role.MONTH, Role.DAY, Role.TIME):
        when = when + " " + cells[role] if role in cells else when
    if Role.DAY not in cells:
        return Timing(times, Support.MONTH if Role.MONTH in cells else Support.YEAR, when)
    if Role.TIME not in cells:
        return Timing(times, Support.DAY, when)
    clocks = pd.to_timedelta(clock_seconds(_clocks(context, cells)), "s").as_unit("s").to_numpy()
    return Timing(times + clocks, Support.INSTANT, when, _zone_of(context))


def _in_next_year(context: Context, years: pd.Series, months: Floats) -> Booleans | int:
    """Months that run across from, say, September to August belong to two calendar years."""
    order = pd.unique(months[~np.isnan(months)])
    is_crossed = context.table.across in (Role.MONTH.name, Role.YEAR.name) or Role.YEAR not in context.roles
    if (
        not (is_crossed or years.str.contains("[-/]").any())
        or not len(order)
        or (np.diff(order) > 0).all()
        or (np.diff(order) % 12 != 1).any()
    ):
        return 0
    context.reading.assume(
        f"Years begin in month {order[0]:g} and are named after the calendar year in which they begin."
    )
    return np.asarray(months < order[0])


def _clocks(context: Context, cells: Cells) -> pd.Series:
    if Role.MINUTE in cells:
        return cells[Role.TIME] + ":" + cells[Role.MINUTE].str.zfill(2)
    return plain_clocks(cells[Role.TIME], context.reading)


def _from_dates(context: Context, cells: Cells, undated: bool = False) -> Timing:
    reading, dates, order = context.reading, cells[Role.DATE], context.known.order
    if Role.TIME not in cells or not (cells[Role.TIME] != "").any():
        stamps, when = reading.stamps(dates, order=order), dates
        times = stamps.times
    else:
        blank, untimed = (dates == "").to_numpy(), (cells[Role.TIME] == "").to_numpy()
        when = cells[Role.TIME] if undated else dates + " " + cells[Role.TIME]
        if blank.any():
            reading.assume("A row with a time and no date has the date of the row above.")
        dates = filled_down(dates)
        stamps = reading.stamps(dates.mask(untimed & (blank | undated), ""), _clocks(context, cells), order)
        same = repeats(dates) & (np.r_[1, np.diff(storm_numbers(context))] == 0)
        if Role.STATION in context.roles:
            same &= repeats(filled_down(context.table.body[context.roles[Role.STATION]]))
        times = stamps.times if context.table.across else past_midnight(stamps.times, same, blank | undated, reading)
    if Role.DAY in cells and context.table.across == Role.DAY.name:
        months = pd.DatetimeIndex(times)
        return Timing(
            calendar_days(months.year, months.month, cells[Role.DAY].astype(int)),
            Support.DAY,
            when + " day " + cells[Role.DAY],
        )
    if not stamps.has_day:
        return Timing(times, Support.MONTH, when)
    if stamps.has_clock:
        if Role.DATE not in context.roles or _has_time_of_day(times):
            return Timing(times, Support.INSTANT, when, 0 if stamps.in_utc else _zone_of(context))
        reading.assume("Every time is 00:00, so the rows are taken as dates.")
    return Timing(times, _calendar_support(context, times), when)


def _has_time_of_day(times: Times) -> bool:
    return any(
        ((part != part.astype("datetime64[D]")) & ~np.isnat(part)).any() for part in (times[:SAMPLE_ROWS], times)
    )


def _calendar_support(context: Context, times: Times) -> Support:
    days = np.unique(times[~np.isnat(times)].astype("datetime64[D]"))
    fewest = 2 if headings.says(r"mensua\w+|monthly|mensa(l|is)|an+ual\w*", context.all_words) else MONTHS_TO_BE_MONTHLY
    for support, unit in ((Support.YEAR, "datetime64[Y]"), (Support.MONTH, "datetime64[M]")):
        if len(days) >= fewest and any(((days + last).astype(unit) == days + last).all() for last in (0, 1)):
            context.reading.assume(f"There is one row a {support}, so each value stands for its {support}.")
            return support
    return Support.DAY


def _from_elapsed(context: Context, cells: Cells) -> Timing:
    """Minutes or hours since the start of each storm."""
    dates = filled_down(cells[Role.DATE]) if Role.DATE in cells else context.dates()
    unit_s = 3600 if headings.says(headings.HOURS, context.table.words[context.roles[Role.ELAPSED]]) else 60
    elapsed = pd.to_timedelta(np.round(parse_numbers(cells[Role.ELAPSED], ".").values.clip(-1, 1e6) * unit_s), "s")
    storms = storm_numbers(context) + np.cumsum(~repeats(dates))
    context.reading.assume("Elapsed times count from the start of their date.")
    times = context.reading.stamps(dates).times + elapsed.as_unit("s").to_numpy()
    return Timing(times, Support.INSTANT, cells[Role.ELAPSED], storms=storms)


def _starts(context: Context, cells: pd.Series, ends: Times) -> Times:
    if cells.str.contains(r"\d[-/]").any():
        return context.reading.stamps(cells, order=context.known.order).times
    clocks = pd.to_timedelta(clock_seconds(plain_clocks(cells, context.reading)), "s").as_unit("s").to_numpy()
    starts = ends.astype("datetime64[D]") + clocks
    return np.asarray(np.where(starts > ends, starts - DAY, starts))


def _stand_ins(context: Context, of_maxima: bool) -> Timing:
    """Gaugings or peaks without dates, which a one-file command can use and a project cannot."""
    source, count = context.reading.source, np.arange(len(context.table.body))
    first = (
        f"{context.hints.year}-01-01" if of_maxima and context.hints.year else None if of_maxima else context.hints.date
    )
    if first is None and source.needs_dates:
        answer: dict[str, object] = {"year": 1998} if of_maxima else {"date": "1998-09-14"}
        raise source.undecided(
            "the table has no column of dates or years, so the first must be given", context.table.line, **answer
        )
    start = np.datetime64(first) if first else STAND_IN_DAY
    context.reading.assume(
        f"The table has no dates: its rows are given {'a year' if of_maxima else 'a minute'} each from {start}."
    )
    times = start.astype("datetime64[Y]" if of_maxima else "datetime64[m]") + count
    support = Support.YEAR if of_maxima else Support.INSTANT
    return Timing(times.astype("datetime64[s]"), support, pd.Series("", index=count, dtype="str"), is_undated=True)


def _zone_of(context: Context) -> float | None:
    heading = " ".join(context.table.headings[context.roles[r]] for r in (Role.DATE, Role.TIME) if r in context.roles)
    if not re.search(r"\b(utc|gmt)\b", fold(heading)):
        return None
    return zone_hours(re.split("utc|gmt", heading.lower().replace("−", "-"))[1].replace(" ", ""))
