"""Hourly tables of the automatic stations of Ecuador's INAMHI. The code is only in the file's name."""

import re
from dataclasses import replace

from aguacero.readers import tables
from aguacero.readers.layout_columns import name_unused
from aguacero.readers.layout_hints import date_order
from aguacero.readers.reading import Reading
from aguacero.readers.source import Source
from aguacero.readers.tables.context import Known

NAME = "ec-inamhi-hourly"
_STATISTIC = re.compile(r"\b(sum|inst|prom) de 1 horas")


def recognises(source: Source) -> bool:
    return "fecha hora" in source.opening and bool(_STATISTIC.search(source.opening))


def read(source: Source, reading: Reading) -> None:
    table = source.table(lambda words: "fecha hora" in words)
    source.require_whole_last_row(table)
    code = re.search(r"(?<![A-Za-z])[MH]\d{3,4}(?!\d)", source.stem)
    station_id = source.hints.station_id or (code[0] if code else source.stem)
    reading.assume(f"The station is taken from the file's name: {station_id}.")
    # A level comes as the hour's reading and as its mean; the reading is the stage.
    has_reading = table.has_like("nivel.* inst .*")
    headings = ["" if has_reading and re.match("NIVEL.* PROM ", heading) else heading for heading in table.headings]
    name_unused(reading, (heading for heading in table.headings if heading not in headings))
    tables.read_table(
        replace(table, headings=headings),
        reading,
        Known(station_id, order=date_order(reading.source, "day-first"), step_min=60),
    )
