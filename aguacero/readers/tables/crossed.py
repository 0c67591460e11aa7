"""Unfolding a table with months, days, hours, years or durations across into a row per cell."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from aguacero.decoding import fold
from aguacero.errors import UnreadableFileError
from aguacero.readers.dates import month_number
from aguacero.readers.numbers import is_number
from aguacero.readers.reading import Reading
from aguacero.readers.source import Table
from aguacero.readers.tables import headings
from aguacero.readers.tables.axes import Axis, axis_of
from aguacero.readers.tables.headings import Role

HEADINGS = {
    Role.STATION: "station",
    Role.DATE: "date",
    Role.TIME: "time",
    Role.YEAR: "year",
    Role.MONTH: "month",
    Role.DAY: "day",
    Role.DURATION: "duration",
}
LONGEST_IN_HOURS = 96


def unfold(table: Table, reading: Reading) -> Table:
    axis = axis_of(table.headings)
    if not axis:
        return table
    keys = _keys(table, axis)
    across = _with_units(axis.cells, table, reading) if axis.role is Role.DURATION else axis.cells
    names = [table.headings[n] if role is Role.DURATION else HEADINGS[role] for role, n in keys.items()]
    rows = table.body[list(keys.values())]
    merged = [column for role, column in keys.items() if role in (Role.YEAR, Role.STATION) and len(keys) > 1]
    rows = rows.mask(rows.eq("") & rows.columns.isin(merged)).ffill().fillna("")
    body = rows.iloc[np.repeat(np.arange(len(rows)), len(across))].set_axis(range(len(keys)), axis=1)
    body[len(keys)] = pd.array(list(across.values()) * len(rows), dtype="str")
    body[len(keys) + 1] = pd.array(table.body[list(across)].to_numpy().ravel(), dtype="str")
    _require_room(table, axis)
    # What the headings say besides, such as the unit, counts as a title.
    corner = [heading for n, heading in enumerate(table.headings[: min(across)]) if not headings.role_of(fold(heading))]
    title = [*table.title, *([cell] for cell in [*corner, _beside_the_axis(table.headings[min(across)], axis)] if cell)]
    return replace(
        table, title=title, headings=[*names, HEADINGS[axis.role], "value"], body=body, across=axis.role.name
    )


def _beside_the_axis(heading: str, axis: Axis) -> str:
    if axis.role is Role.MONTH:
        return heading
    return re.sub(rf"(?i)[\d:.,]*\d\s*({headings.HOURS}|{headings.MINUTES}|m)?\b", " ", heading).strip()


def _keys(table: Table, axis: Axis) -> dict[Role, int]:
    """The columns that say which row is which: by their headings, else by what they hold."""
    words = ["" if n in axis.cells else word for n, word in enumerate(table.words)]
    named = {role: n for role, n in headings.roles_of(words).items() if role in HEADINGS and role is not axis.role}
    keys = {role: n for role, n in named.items() if n < min(axis.cells) or role in (Role.YEAR, Role.STATION)}
    if axis.role is Role.DURATION:
        keys = {role: n for role, n in keys.items() if role in (Role.YEAR, Role.MONTH, Role.STATION)}
    for column in reversed(range(min(axis.cells))):
        is_open = not words[column] or any(headings.role_of(word) for word in words[column].split())
        if column not in keys.values() and is_open and (role := _role_by_content(table.body[column], axis.role)):
            keys.setdefault(role, column)
    if not keys:
        raise UnreadableFileError("the table has no column that says the year, month or day of each row", table.line)
    return keys


def _role_by_content(cells: pd.Series, across: Role) -> Role | None:
    filled = cells[cells != ""]
    if filled.empty:
        return None
    if filled.str.fullmatch(r"\d{4}(\s*[-/]\s*\d{2,4})?").mean() > 0.8:
        return Role.YEAR
    if across is Role.MONTH:
        return Role.DAY if filled.str.fullmatch(r"\d\d?").mean() > 0.8 else None
    if across in (Role.DAY, Role.YEAR) and filled.map(month_number).le(12).mean() > 0.8:
        return Role.MONTH
    return None


def _with_units(cells: dict[int, str], table: Table, reading: Reading) -> dict[int, str]:
    if not all(map(is_number, cells.values())):
        return cells
    lengths, words = [float(cell) for cell in cells.values()], fold(" ".join([*table.title_lines, *table.headings]))
    in_hours, in_minutes = (
        headings.says("horas|hours|duracion h|duration h", words),
        headings.says(headings.MINUTES, words),
    )
    if in_hours == in_minutes:
        in_minutes = all(length % 5 == 0 for length in lengths) or max(lengths) > LONGEST_IN_HOURS
        if not in_minutes and 24 not in lengths:
            raise UnreadableFileError("the durations have no unit; head them like '5 min' or '2 h'", table.line)
        reading.assume(f"The durations have no stated unit and are taken as {'minutes' if in_minutes else 'hours'}.")
    return {column: f"{cell} {'min' if in_minutes else 'h'}" for column, cell in cells.items()}


def _require_room(table: Table, axis: Axis) -> None:
    """Between spaces an empty cell cannot be seen, so a short row's values could belong to any of its columns."""
    if table.separator == " ":
        short = table.body.index[table.body[max(axis.cells)].eq("") & table.body[min(axis.cells)].ne("")]
        if len(short) and axis.role is not Role.DAY:
            raise UnreadableFileError(
                "the row has fewer cells than headings, and spaces do not show which is empty", short[0]
            )
