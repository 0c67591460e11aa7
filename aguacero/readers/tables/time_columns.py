"""The columns that date the rows of a long table, and the runs of rows that share a date or a storm."""

import numpy as np
import pandas as pd

from aguacero.readers.numbers import distinct_cells, parse_numbers
from aguacero.readers.tables import headings
from aguacero.readers.tables.context import Context
from aguacero.readers.tables.headings import Role
from aguacero.vocabulary import Booleans, Floats, Integers

SAMPLE_ROWS = 1000
Cells = dict[Role, pd.Series]


def time_cells(context: Context, of_maxima: bool) -> Cells:
    """The columns by what they hold, which is not always what they are called."""
    cells = {
        role: context.table.body[n] for role, n in context.roles.items() if role in (*headings.TIME_ROLES, Role.MINUTE)
    }

    def holds(role: Role, pattern: str) -> bool:
        sample = cells[role].iloc[:SAMPLE_ROWS] if role in cells else pd.Series([], dtype="str")
        return bool(sample[sample != ""].str.contains(pattern).mean() > 0.5)

    if of_maxima and Role.YEAR in cells:  # Other columns say when in the year, or month, the maximum fell.
        key = [
            cells[Role.YEAR],
            *(context.table.body[n] for r, n in context.roles.items() if r in (Role.STATION, Role.DURATION)),
        ]
        if not pd.MultiIndex.from_arrays(key).has_duplicates:
            return {Role.YEAR: cells[Role.YEAR]}
    if holds(Role.ELAPSED, ":"):
        cells.setdefault(Role.TIME, cells.pop(Role.ELAPSED))
    if holds(Role.DATE, r"^(?:18|19|20)\d\d$"):
        cells.setdefault(Role.YEAR, cells.pop(Role.DATE))
    for role in (Role.TIME, Role.DAY, Role.MONTH, Role.START):
        is_alone = role is not Role.START or Role.TIME not in cells
        if (
            Role.DATE not in cells
            and Role.YEAR not in cells
            and is_alone
            and holds(role, r"^[^\W\d]+\.?[-/]\d\d$|\d{5}(?:$|[.,])|\d{4}\D|\D\d{4}|\d[-/]\w+[-/]\d")
            and not holds(role, r"^0[.,]|^\d{4} ?[A-Za-z]+$")
        ):
            cells[Role.DATE] = cells.pop(role)
    return cells


def storm_numbers(context: Context) -> Integers:
    changes = np.r_[False, np.diff(context.section) != 0]
    if Role.STORM in context.roles:
        changes |= ~repeats(filled_down(context.table.body[context.roles[Role.STORM]]))
    return np.cumsum(changes)


def filled_down(cells: pd.Series) -> pd.Series:
    blank = cells == ""
    return cells.mask(blank).ffill().fillna("") if blank.any() else cells


def repeats(cells: pd.Series) -> Booleans:
    codes = distinct_cells(cells)[0]
    return np.asarray(np.r_[False, codes[1:] == codes[:-1]])


def years_of(cells: pd.Series) -> Floats:
    """Years; a hydrological year such as `1990-91` counts as the one in which it begins."""
    cells = cells.str.replace(r"^([12])[., ](\d{3})$", r"\1\2", regex=True)  # Formatted as a number.
    return parse_numbers(cells.str.replace(r"^(\d{4})\s*[-/]\s*(\d\d|\d{4})$", r"\1", regex=True), ".").values
