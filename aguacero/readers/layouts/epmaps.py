"""Yearly workbooks of EPMAPS, Quito's water utility: day by month, with the station in the title."""

import re

from aguacero.readers import tables
from aguacero.readers.headers import station_info
from aguacero.readers.layout_columns import name_other_sheets
from aguacero.readers.reading import Reading
from aguacero.readers.source import Source
from aguacero.readers.tables.context import Known

NAME = "ec-epmaps"
_STATION = re.compile(r"ESTACI.N +([A-Z]+\d+)\W+([^\t\n;,]*)")


def recognises(source: Source) -> bool:
    return "gestion de los recursos hidricos" in source.opening and bool(_STATION.search(source.text[:2000]))


def read(source: Source, reading: Reading) -> None:
    code, name = _STATION.findall(source.text[:2000])[0]
    reading.describe(station_info(code, name.strip()))
    blocks = list(tables.blocks(source))
    name_other_sheets(reading, blocks)
    for table in blocks:
        tables.read_block(table, reading, Known(code))
