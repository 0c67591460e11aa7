"""When each row of a long table happened, from whichever time columns it has."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from aguacero.decoding import fold
from aguacero.errors import UnreadableFileError
from aguacero.readers.dates import calendar_days, clock_seconds, month_number, zone_hours
from aguacero.readers.numbers import parse_numbers
from aguacero.readers.reading import Reading
from aguacero.readers.source import Table
from aguacero.readers.tables.headings import Role
from aguacero.vocabulary import Floats, Support, Times

MONTHS_TO_BE_MONTHLY = 6


@dataclass(frozen=True)
class Timing:
    times: Times
    support: Support
    """`INSTANT` for any time of day."""
    when: pd.Series
    utc_offset: float | None = None


def timing_of(reading: Reading, table: Table, columns: dict[Role, int]) -> Timing:
    cells = {role: table.body[index] for role, index in columns.items()}
    if Role.DATE in cells or (Role.YEAR not in cells and Role.TIME in cells):
        return _from_stamps(reading, table, columns, cells)
    if Role.YEAR not in cells and Role.DAY in cells and Role.MONTH not in cells:
        return _from_stamps(reading, table, columns, cells | {Role.DATE: cells[Role.DAY]})
    if Role.YEAR not in cells and Role.MONTH in cells and Role.DAY not in cells:
        return _from_stamps(reading, table, columns, cells | {Role.DATE: cells[Role.MONTH]})
    if Role.YEAR not in cells or (Role.DAY in cells and Role.MONTH not in cells):
        missing = "year" if Role.YEAR not in cells else "month"
        raise UnreadableFileError(f"the table has no {missing} column", table.line)
    return _from_parts(reading, cells)


def years_of(cells: pd.Series) -> Floats:
    """Years; a hydrological year such as `1990-91` counts as the one in which it begins."""
    return parse_numbers(cells.str.replace(r"^(\d{4})\s*[-/]\s*(\d\d|\d{4})$", r"\1", regex=True), ".").values


def months_of(cells: pd.Series) -> Floats:
    codes, distinct = pd.factorize(cells)
    return np.asarray(np.array([month_number(cell) for cell in distinct], dtype=float)[codes])


def _from_parts(reading: Reading, cells: dict[Role, pd.Series]) -> Timing:
    one = np.ones(len(cells[Role.YEAR]))
    months = months_of(cells[Role.MONTH]) if Role.MONTH in cells else one
    days = parse_numbers(cells[Role.DAY], ".").values if Role.DAY in cells else one
    times = calendar_days(years_of(cells[Role.YEAR]), months, days)
    when = cells[Role.YEAR]
    for role in (Role.MONTH, Role.DAY, Role.TIME):
        when = when + " " + cells[role] if role in cells else when
    if Role.DAY not in cells:
        return Timing(times, Support.MONTH if Role.MONTH in cells else Support.YEAR, when)
    if Role.TIME not in cells:
        return Timing(times, Support.DAY, when)
    return Timing(times + pd.to_timedelta(clock_seconds(_clocks(cells)), "s").to_numpy(), Support.INSTANT, when)


def _clocks(cells: dict[Role, pd.Series]) -> pd.Series:
    return cells[Role.TIME] + ":" + cells[Role.MINUTE].str.zfill(2) if Role.MINUTE in cells else cells[Role.TIME]


def _from_stamps(reading: Reading, table: Table, columns: dict[Role, int], cells: dict[Role, pd.Series]) -> Timing:
    if Role.DATE in cells and Role.TIME in cells and (cells[Role.TIME] != "").any():
        dates = cells[Role.DATE]
        if (undated := (dates == "") & (cells[Role.TIME] != "")).any():
            reading.assume("A row with a time and no date has the date of the row above.")
            dates = dates.mask(undated).ffill().fillna("")
        stamps, when = reading.stamps(dates, _clocks(cells)), dates + " " + cells[Role.TIME]
    else:
        when = cells[Role.DATE if Role.DATE in cells else Role.TIME]
        stamps = reading.stamps(when)
    if not stamps.has_day:
        return Timing(stamps.times, Support.MONTH, when)
    times = stamps.times
    if stamps.has_clock:
        days = times.astype("datetime64[D]")
        all_midnight = not (times[~np.isnat(times)] != days[~np.isnat(times)]).any()
        if not (all_midnight and Role.DATE in cells):
            headings = " ".join(table.headings[columns[role]] for role in (Role.DATE, Role.TIME) if role in columns)
            return Timing(times, Support.INSTANT, when, 0 if stamps.in_utc else _stated_zone(headings))
        reading.assume("Every time is 00:00, so the rows are taken as dates.")
    if _is_monthly(times):
        reading.assume("There is one row a month, so the values are taken as monthly.")
        return Timing(times, Support.MONTH, when)
    return Timing(times, Support.DAY, when)


def _stated_zone(heading: str) -> float | None:
    if not re.search(r"\b(utc|gmt)\b", fold(heading)):
        return None
    return zone_hours(re.split("utc|gmt", heading.lower().replace("−", "-"))[1].replace(" ", ""))


def _is_monthly(times: Times) -> bool:
    days = np.unique(times[~np.isnat(times)].astype("datetime64[D]"))
    if len(days) < MONTHS_TO_BE_MONTHLY:
        return False
    return any(((days + last).astype("datetime64[M]") == days + last).all() for last in (0, 1))
