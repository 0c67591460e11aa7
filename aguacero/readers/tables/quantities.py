"""Settling the unit and the decimal mark of a column, or refusing to guess."""

import numpy as np
import pandas as pd

from aguacero.errors import UnreadableFileError
from aguacero.readers.numbers import decimal_marks, parse_numbers
from aguacero.readers.reading import Reading
from aguacero.readers.source import Table
from aguacero.readers.tables.headings import SCALES, is_metric_language, unit_of
from aguacero.vocabulary import Variable

LARGEST_STAGE_IN_METRES = 30
LARGEST_RAIN_IN_INCHES = 12
COMPANION_UNITS = {"m": "m3/s", "cm": "m3/s", "ft": "ft3/s", "m3/s": "m", "l/s": "m", "ft3/s": "ft"}
"""One `unit` hint serves a table that has both stage and discharge."""


def decimal_of(reading: Reading, table: Table, cells: pd.Series, variable: Variable) -> str | None:
    """The mark that settles cells like `1,234`; None where the table uses both marks."""
    if reading.source.hints.decimal:
        return reading.source.hints.decimal
    distinct = cells.unique().tolist()
    proven, doubtful = decimal_marks(distinct)
    if doubtful and not proven:
        proven = decimal_marks(pd.unique(table.body.iloc[:2000].to_numpy().ravel()))[0]
    if proven or not doubtful:
        return proven.pop() if len(proven) == 1 else None
    mark = "," if "," in doubtful else "."
    usual = {",": ".", ";": ","}.get(table.separator or "")
    has_hundreds = any(len(cell) == 3 and cell.isdigit() for cell in distinct)
    could_be_thousands = has_hundreds or (variable.unit == "m3/s" and mark != (usual or "."))
    if could_be_thousands and not (mark == usual == "."):
        question = f"'{doubtful}' could have a decimal mark or a thousands separator"
        raise reading.source.undecided(question, cells.index[cells == doubtful][0], decimal=mark)
    if mark == ",":
        reading.assume("The comma is the decimal mark.")
    return mark


def scale_of(reading: Reading, words: str, cells: pd.Series, variable: Variable, line: int) -> float:
    """The factor to SI, from the heading's `words`, else from a hint, else from what is plausible."""
    scales, hinted = SCALES[variable.unit], reading.source.hints.unit
    unit = unit_of(words) or next((u for u in (hinted, COMPANION_UNITS.get(hinted or "")) if u in scales), None)
    if unit is None:
        if not _is_plainly_si(words, cells, variable):
            question = f"the unit of the {variable.replace('_', ' ')} is not stated ({', '.join(scales)})"
            raise reading.source.undecided(question, line, unit=variable.unit)
        reading.assume(f"The {variable.replace('_', ' ')} has no stated unit and is taken as {variable.unit}.")
        return 1.0
    if unit not in scales:
        raise UnreadableFileError(f"{unit} is not a unit of {variable}; use {', '.join(scales)}", line)
    if unit != variable.unit:
        reading.assume(f"Values in {unit} are converted to {variable.unit}.")
    return scales[unit]


def _is_plainly_si(words: str, cells: pd.Series, variable: Variable) -> bool:
    values = parse_numbers(pd.Series(cells.unique()), ".").values
    values = values[~np.isnan(values)]
    if not len(values):
        return True
    if variable.unit == "mm":
        in_tenths = np.allclose(values * 10, np.round(values * 10))
        return is_metric_language(words) or in_tenths or bool(values.max() > LARGEST_RAIN_IN_INCHES)
    if variable is Variable.STAGE and (np.median(values) > LARGEST_STAGE_IN_METRES or (values % 1 == 0).all()):
        return False
    return is_metric_language(words)
