"""Tables that follow no agency's layout: the plain input tables, and tables kept by hand.

A sheet is cut into blocks, a block with months, days or durations across is unfolded into a long table,
and the long table is read. Agency layouts that are ordinary tables come this way too, with what they know.
"""

from collections.abc import Iterator

from aguacero.errors import UnreadableFileError
from aguacero.readers.reading import NothingToIngestError, Reading
from aguacero.readers.source import Source, Table
from aguacero.readers.tables import crossed, finding, long, splitting
from aguacero.readers.tables.context import Context, Known

NAME = "table"
NOTHING_KNOWN = Known()


def read(source: Source, reading: Reading) -> None:
    found, notes = list(blocks(source)), []
    for table in found:
        try:
            read_block(table, reading)
        except NothingToIngestError as note:
            notes.append(note)
            reading.assume(f"The table at {table.place} is not read. {note}")
    if len(notes) == len(found):
        raise notes[0]
    for sheet in source.sheets:
        if all(table.sheet != sheet for table in found):
            reading.assume(f"Sheet '{sheet}' has no table of dates and values, and is not read.")


def blocks(source: Source) -> Iterator[Table]:
    """Every table of every sheet, without its totals and footnotes."""
    tables = list(source.tables(finding.is_heading, finding.is_confirmed)) or finding.without_headings(source)
    if not tables:
        number, line = next((n, line) for n, line in enumerate(source.lines, 1) if line.strip())
        raise UnreadableFileError(
            f"no known layout, and no row of headings such as station_id,date,rain_mm (it begins {line[:60]!r})", number
        )
    for table in tables:
        yield from splitting.split(table)


def read_table(table: Table, reading: Reading, known: Known) -> None:
    for block in splitting.split(table):
        read_block(block, reading, known)


def read_block(table: Table, reading: Reading, known: Known = NOTHING_KNOWN) -> None:
    if len(table.body):
        long.read(Context(crossed.unfold(table, reading), reading, known))
