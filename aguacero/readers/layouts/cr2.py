"""Series from the climate explorer of Chile's CR2, which name neither their station nor their variable."""

from aguacero.readers import tables
from aguacero.readers.reading import Reading
from aguacero.readers.source import Source
from aguacero.readers.tables.context import Known

NAME = "cl-cr2"


def recognises(source: Source) -> bool:
    return source.opening.startswith("agno mes dia valor")


def read(source: Source, reading: Reading) -> None:
    tables.read_table(source.table(lambda words: "agno" in words), reading, Known(is_metric=True))
