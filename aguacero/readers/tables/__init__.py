"""Tables that follow no agency's layout: the plain input tables, and tables kept by hand."""

from aguacero.errors import UnreadableFileError
from aguacero.readers.reading import Reading
from aguacero.readers.source import Source
from aguacero.readers.tables import long

NAME = "table"


def read(source: Source, reading: Reading) -> None:
    tables = list(source.tables(long.is_heading))
    if not tables:
        number, line = next((n, line) for n, line in enumerate(source.lines, 1) if line.strip())
        raise UnreadableFileError(
            f"no known layout, and no row of headings such as station_id,date,rain_mm (it begins {line[:60]!r})", number
        )
    for table in tables:
        long.read(table, reading)
