"""Reports of Chile's Dirección General de Aguas: a sheet per station, under a letterhead."""

from dataclasses import replace

from aguacero.readers import tables
from aguacero.readers.headers import Header, leading_number
from aguacero.readers.layout_columns import name_other_sheets
from aguacero.readers.layout_hints import date_order
from aguacero.readers.reading import Reading
from aguacero.readers.source import Source
from aguacero.readers.tables.context import Known

NAME = "cl-dga"


def recognises(source: Source) -> bool:
    return "codigo bna" in source.opening


def read(source: Source, reading: Reading) -> None:
    station_id = source.stem
    blocks = list(tables.blocks(source))
    name_other_sheets(reading, blocks)
    for table in blocks:
        header = Header(table.title_lines)
        if code := header.get("codigo bna"):
            station_id = code
            station = header.station(code, header.get("estacion"), south=True, west=True)
            reading.describe(replace(station, area_km2=leading_number(header.get("area de drenaje.*")) or None))
        tables.read_block(
            table, reading, Known(station_id, order=date_order(reading.source, "day-first"), daily_readings=True)
        )
