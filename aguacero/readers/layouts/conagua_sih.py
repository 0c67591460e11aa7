"""Daily hydrometric and climatological tables of CONAGUA's Sistema de Información Hidrológica."""

from aguacero.readers import tables
from aguacero.readers.headers import Header
from aguacero.readers.layout_hints import date_order
from aguacero.readers.reading import Reading
from aguacero.readers.source import Source
from aguacero.readers.tables.context import Known

NAME = "mx-conagua-sih"


def recognises(source: Source) -> bool:
    return all(words in source.opening for words in ("nacional del agua subdirecci", " clave ", " fecha "))


def read(source: Source, reading: Reading) -> None:
    table = source.table(lambda words: "fecha" in words)
    source.require_whole_last_row(table)
    header = Header(source.first_lines[: table.line - 1])
    station_id = header.get("clave") or source.stem
    reading.describe(header.station(station_id, header.get("estaci.*n"), west=True))
    tables.read_table(table, reading, Known(station_id, order=date_order(reading.source, "day-first"), gaugings=False))
