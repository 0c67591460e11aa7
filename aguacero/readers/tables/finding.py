"""Telling the row of headings from the titles above it."""

import re
from collections.abc import Sequence
from itertools import pairwise

import pandas as pd

from aguacero.decoding import fold
from aguacero.readers import delimited
from aguacero.readers.dates import is_date
from aguacero.readers.numbers import is_number
from aguacero.readers.source import Source, Table
from aguacero.readers.tables.axes import axis_of
from aguacero.readers.tables.headings import TIME_ROLES, Role, role_of, roles_of, says, variable_of
from aguacero.vocabulary import Variable

FIELD_SHEET = r"distance|distancia|dist|loc|location|vertical|abscisa|progresiva|^x( m)?$|revol\w*|revs?\d?"
"""Verticals of one gauging are no series; they have readers of their own."""
MOST_COLUMNS = 5000
FEWEST_UNNAMED_DURATIONS = 3


def is_heading(words: list[str]) -> bool:
    filled = [word for word in words if word]
    if not filled or len(filled[0]) > 60:
        return False
    numbers = [word for word in filled if word.replace(" ", "").isdigit()]
    has_time = any(role_of(word) in TIME_ROLES for word in filled)
    if len(words) > MOST_COLUMNS or (any(says(FIELD_SHEET, word) for word in filled) and not _is_dated(filled)):
        return False
    if len(filled) >= 2 and not words[0].replace(" ", "").isdigit() and (axis := axis_of(words)):
        is_bare = axis.role is Role.DURATION and len(numbers) >= len(axis.cells)
        if has_time or not is_bare or (len(axis.cells) >= FEWEST_UNNAMED_DURATIONS and _is_corner(words, axis.cells)):
            return True
    if has_time:
        are_codes = all(n.isdigit() for n in numbers) and (
            len(numbers) != 1 or len(numbers[0]) >= (3 if len(filled) > 2 else 5)
        )
        return len(filled) >= 2 and are_codes and (not numbers or not filled[0].isdigit()) and not _is_label(filled)
    variables = {variable_of(word) for word in filled if len(word.split()) <= 4}
    is_undated = {Variable.STAGE, Variable.DISCHARGE} <= variables or (variables == {Variable.PEAK_FLOW})
    return is_undated and not numbers


def _is_dated(words: list[str]) -> bool:
    return any(role_of(word) in (Role.DATE, Role.YEAR, Role.DAY) for word in words)


def _is_corner(words: list[str], across: dict[int, str]) -> bool:
    return all(not word or says(r"durac\w+|duration|ano|year", word) for word in words[: min(across)])


def _is_label(filled: list[str]) -> bool:
    """`Año, 2010` among other labels of a letterhead."""
    return any(role_of(a) is Role.YEAR and re.fullmatch(r"(19|20)\d\d", b) for a, b in pairwise(filled))


def is_confirmed(headings: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether observations follow, with no better row of headings before them."""
    words = [fold(heading) for heading in headings]
    key = key_column(headings)
    for row in below:
        if is_key(row[key]) and not (row[key].isalpha() and is_heading([fold(cell) for cell in row])):
            return sum(map(bool, words)) > 1 or sum(map(bool, row)) == 1
        if is_heading([fold(cell) for cell in row]):
            return False
    return len(below) < 2 or (any(any(map(is_number, row)) for row in below) and bool(roles_of(words)))


def key_column(headings: Sequence[str]) -> int:
    """The column that tells observations from other rows: the finest of those that date them."""
    words = [fold(heading) for heading in headings]
    axis = axis_of(headings)
    roles = roles_of(["" if axis and n in axis.cells else word for n, word in enumerate(words)])
    if axis and axis.role in (Role.MONTH, Role.DAY) and Role.DAY not in roles and Role.MONTH not in roles:
        unnamed = [n for n in range(min(axis.cells)) if not words[n]]
        if Role.YEAR not in roles or (unnamed and unnamed[-1] > roles[Role.YEAR]):
            return max(min(axis.cells) - 1, 0)
    order = (Role.TIME, Role.ELAPSED, Role.DAY, Role.MONTH, Role.YEAR, Role.DATE, Role.START)
    if Role.DATE in roles and Role.YEAR not in roles:
        return roles[Role.DATE]
    fallback = max(min(axis.cells) - 1, 0) if axis else next(n for n, word in enumerate(words) if word)
    return next(
        (roles[role] for role in order if role in roles),
        next((n for n, w in enumerate(words) if variable_of(w) and not axis), fallback),
    )


def is_key(cell: str) -> bool:
    """Whether a cell could date a row."""
    return bool(re.match(r"[-'(]?\d(?!\d* +[^\W\d]{4,} +[^\W\d])", cell)) or is_date(cell)


def without_headings(source: Source) -> list[Table]:
    """A list of dates, perhaps times, and values. What the values are has to come from its name or a hint."""
    if source.sheets:
        grids = [(sheet, None, grid) for sheet, grid in source.sheets.items()]
    elif not source.text.lstrip()[:1].isdigit():
        return []
    else:
        separator = delimited.likely_separators(source.first_lines)[0]
        grids = [(None, separator, delimited.split_text(source.text, separator, 0))]  # type: ignore[list-item]
    tables = []
    for sheet, mark, grid in grids:
        if len(grid) and (headings := _stand_in_headings(grid, source)):
            tables.append(Table([], headings, int(grid.index[0]), grid, mark, sheet))
    return tables


def _stand_in_headings(grid: pd.DataFrame, source: Source) -> list[str] | None:
    first = grid.iloc[0].tolist()
    times = ["date"] if is_date(first[0]) and not is_number(first[0]) else []
    if times and first[1:] and ":" in first[1]:
        times.append("time")
    values = len(first) - len(times)
    if (
        values == 2
        and is_number(first[-1])
        and (source.hints.variable == "gauging" or says(r"aforos?|gaugings?", fold(source.name)))
    ):
        return [*times, "stage", "discharge"]
    return [*times, "value"] if times and values == 1 else None
