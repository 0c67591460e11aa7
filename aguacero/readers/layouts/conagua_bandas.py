"""Tables of CONAGUA's BANDAS, exported from Access: daily (DD) and hourly (HD) discharge."""

import re
from dataclasses import replace

from aguacero.readers import tables
from aguacero.readers.layout_columns import name_other_columns
from aguacero.readers.reading import Reading
from aguacero.readers.source import Source
from aguacero.readers.tables.context import Known

NAME = "mx-conagua-bandas"
HEADINGS = {"pk anio": "año", "pk mes": "mes", "pk fecha": "fecha", "pk hora": "hora", "ngasto": "gasto m3/s"}


def recognises(source: Source) -> bool:
    return "ngasto" in source.opening and bool(re.search("pk (anio|fecha)", source.opening))


def read(source: Source, reading: Reading) -> None:
    for table in source.tables(lambda words: "pk anio" in words or "pk fecha" in words):
        source.require_whole_last_row(table)
        code = re.search(r"(?<!\d)\d{5}(?!\d)", f"{table.sheet or ''} {source.stem}")
        station_id = source.hints.station_id or (code[0] if code else source.stem)
        reading.assume(f"The station is taken from the file's name: {station_id}.")
        days = {f"ngasto d{day:02}": str(day) for day in range(1, 32)}
        headings = [(HEADINGS | days).get(word, "") for word in table.words]
        name_other_columns(reading, table, r"pk \w+|ngasto( d\d\d)?")
        tables.read_table(replace(table, headings=headings), reading, Known(station_id, "gasto m3 s"))
