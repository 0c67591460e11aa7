"""Settling the unit and the decimal mark of a column, or refusing to guess."""

import re

import numpy as np
import pandas as pd

from aguacero.decoding import fold
from aguacero.errors import UnreadableFileError
from aguacero.readers.numbers import decimal_marks, parse_numbers
from aguacero.readers.reading import Reading
from aguacero.readers.source import Table
from aguacero.readers.tables.columns import Column
from aguacero.readers.tables.context import Context
from aguacero.readers.tables.headings import (
    SCALES,
    TIPS,
    is_intensity,
    is_metric_language,
    says,
    unit_of,
    variable_of,
    variables_in,
)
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
        raise reading.source.undecided(question, table.line, decimal=mark)
    if mark == ",":
        reading.assume("The comma is the decimal mark.")
    return mark


def measure_of(context: Context, column: Column, cells: pd.Series) -> tuple[float, bool]:
    """The factor to SI, and whether the values are per hour. The heading comes first, then a hint, then titles."""
    table, hints, variable = context.table, context.hints, column.variable
    words, scales = table.words[column.index], SCALES[variable.unit]
    if says(TIPS, words) and not unit_of(words, scales):
        if not hints.tip_mm:
            raise context.reading.source.undecided("the rain of one tip is not stated", table.line, tip_mm=0.2)
        return hints.tip_mm, False
    own = "" if column.station_id else words
    unit = unit_of(words, scales) if own or says("mm|m3 ?s|cfs", words) else None
    unit = unit or unit_of(own) or _hinted(context.reading, variable)
    if unit is None:
        about_units = [
            title
            for title in context.titles
            if says(r"unidad\w*|units?|valores|values|datos", title) or len(title.split()) <= 2
        ]
        stem = fold(context.reading.source.stem) if not column.label or variable.unit == "mm" else ""
        alike = [title for title in context.titles if variables_in(title) == {variable}]
        places = [column.label, *alike, *about_units, *re.findall(r"(?<= )(?:mm|mm h|m3s|cfs)$", stem)]
        unit = next(filter(None, (unit_of(place, scales) for place in places)), None)
    said = f"{own} {column.label}" + (" lluvia" if context.known.is_metric else "")
    per_hour = unit in ("mm/h", "in/h") or (
        is_intensity(own if variable_of(own) else column.label) and variable.unit == "mm" and unit is None
    )
    return _factor(context.reading, unit, said, cells, variable, table.line), per_hour


def scale_of(reading: Reading, words: str, cells: pd.Series, variable: Variable, line: int) -> float:
    """The factor to SI, from `words`, else from a hint, else from what is plausible."""
    unit = unit_of(words, SCALES[variable.unit]) or _hinted(reading, variable)
    return _factor(reading, unit, words, cells, variable, line)


def _hinted(reading: Reading, variable: Variable) -> str | None:
    hinted = reading.source.hints.unit
    return next((unit for unit in (hinted, COMPANION_UNITS.get(hinted or "")) if unit in SCALES[variable.unit]), None)


def _factor(reading: Reading, unit: str | None, words: str, cells: pd.Series, variable: Variable, line: int) -> float:
    scales = SCALES[variable.unit]
    if unit is None:
        if not _is_plainly_si(words, cells, variable):
            question = f"the unit of the {variable.replace('_', ' ')} is not stated ({', '.join(scales)})"
            raise reading.source.undecided(question, line, unit=variable.unit)
        reading.assume(f"The {variable.replace('_', ' ')} has no stated unit and is taken as {variable.unit}.")
        return 1.0
    if unit not in scales:
        raise UnreadableFileError(f"{unit} is not a unit of {variable}; use {', '.join(scales)}", line)
    if scales[unit] != 1:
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
