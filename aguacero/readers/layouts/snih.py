"""Workbooks of Argentina's Sistema Nacional de Información Hídrica: series and gaugings."""

import re

from aguacero.readers import tables
from aguacero.readers.layout_columns import name_other_sheets, name_unused
from aguacero.readers.layout_hints import date_order
from aguacero.readers.reading import NothingToIngestError, Reading
from aguacero.readers.source import Source
from aguacero.readers.tables.context import Known
from aguacero.readers.tables.headings import unit_of

NAME = "ar-snih"
VARIABLES = {"m3/s": "caudal", "mm": "precipitacion", "m": "altura"}
"""A series is headed only `Valor`, with its unit."""
_SHEET = re.compile(r"Hist\w+-Estaci\w+ +(\w+)")


def recognises(source: Source) -> bool:
    return any(map(_SHEET.match, source.sheets))


def read(source: Source, reading: Reading) -> None:
    found = list(source.tables(lambda words: "fecha y hora" in words))
    others = []
    for table in found:
        code, label = _SHEET.match(table.sheet or ""), ""
        if value := next((words for words in table.words if words.startswith("valor")), None):
            label = VARIABLES.get(unit_of(value) or "", "")
            if not label or ("/" in table.headings[table.words.index(value)] and label != "caudal"):
                others.append(table.headings[table.words.index(value)])
                continue
            reading.assume(f"The series is not named; by its unit it is taken as {label} (hint: variable).")
        tables.read_table(
            table,
            reading,
            Known(code[1] if code else None, label, order=date_order(reading.source, "day-first"), gaugings=True),
        )
    if others and len(others) == len(found):
        raise NothingToIngestError("An SNIH series that is not rain, stage or discharge.")
    name_unused(reading, others, "unused.layout_series")
    name_other_sheets(reading, found)
