"""A station file (.dly) of NOAA's Global Historical Climatology Network: a month to a line, in tenths of mm."""

import re

import pandas as pd

from aguacero.errors import UnreadableFileError
from aguacero.readers.dates import calendar_days
from aguacero.readers.reading import NothingToIngestError, Reading, Series
from aguacero.readers.source import Source
from aguacero.vocabulary import Flag, Support, Variable

NAME = "ghcn-daily"
FIRST_DAY, DAY_WIDTH, VALUE_WIDTH = 21, 8, 5
_LINE = re.compile(r"(?P<station>[A-Z]{2}[\w-]{9})(?P<year>\d{4})(?P<month>\d\d)(?P<element>[A-Z][A-Z\d*]{3})[ \d-]{5}")


def recognises(source: Source) -> bool:
    return bool(_LINE.match(source.text.lstrip("\n")[:40]))


def read(source: Source, reading: Reading) -> None:
    cells = []
    for number, line in enumerate(source.lines, 1):
        found = _LINE.match(line)
        if line.strip() and (not found or len(line) < FIRST_DAY + 30 * DAY_WIDTH + VALUE_WIDTH):
            raise UnreadableFileError("the line is damaged or cut short", number)
        if found and found["element"] in ("PRCP", "MDPR"):
            for day, at in enumerate(range(FIRST_DAY, FIRST_DAY + 31 * DAY_WIDTH, DAY_WIDTH), 1):
                marks = line[at + VALUE_WIDTH : at + DAY_WIDTH].ljust(3)
                cells.append((number, *found.groups(), day, line[at : at + VALUE_WIDTH].strip(), marks))
    if not cells:
        raise NothingToIngestError("A GHCN station without precipitation.")
    rows = pd.DataFrame(cells, columns="line station_id year month element day text marks".split()).set_index("line")
    rows["time"] = calendar_days(rows["year"].astype(int), rows["month"].astype(int), rows["day"])
    rows["flag"] = list(map(_flag, rows["element"], rows["marks"]))
    rows["qualifier"] = rows["marks"].str.replace(" ", "_")
    reading.add(Series(Variable.RAIN, Support.DAY, scale=0.1), rows)


def _flag(element: str, marks: str) -> str:
    """The marks are those of measurement, quality and source. P is "missing, presumed zero"."""
    if marks[1] != " ":
        return Flag.SUSPECT.value
    if element == "MDPR":
        return Flag.ACCUMULATED.value
    return {"T": Flag.TRACE, "P": Flag.ESTIMATED}.get(marks[0], Flag.OK).value
