"""Tables of Campbell Scientific loggers in TOA5: four rows of names, units and processing above the records."""

from dataclasses import replace

from aguacero.errors import UnreadableFileError
from aguacero.readers import tables
from aguacero.readers.reading import Reading
from aguacero.readers.source import Source
from aguacero.readers.tables.context import Known

NAME = "campbell-toa5"
UNUSED_PROCESSING = ("Max", "Min", "Std", "TMx", "TMn")


def recognises(source: Source) -> bool:
    return source.opening.startswith("toa5 ")


def read(source: Source, reading: Reading) -> None:
    table = source.table(lambda words: words[0] in ("timestamp", "tmstamp"))
    source.require_whole_last_row(table)
    if len(table.body) < 2 or not table.title or len(table.title[0]) < 2:
        raise UnreadableFileError("the four rows of a TOA5 header are cut short", table.line)
    units, processing = table.body.iloc[0], table.body.iloc[1]
    headings = [
        "" if done in UNUSED_PROCESSING or name == "RECORD" else f"{name} ({unit})"
        for name, unit, done in zip(table.headings, units, processing, strict=True)
    ]
    # A stamp of midnight closes the day before, so the column is one of times and never of dates.
    records = replace(table, title=[], headings=["time", *headings[1:]], body=table.body.iloc[2:])
    tables.read_table(records, reading, Known(source.hints.station_id or table.title[0][1]))
