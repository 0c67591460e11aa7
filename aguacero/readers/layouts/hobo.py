"""Exports of Onset's HOBO event loggers: a running count of a bucket's tips."""

import re

import numpy as np
import pandas as pd

from aguacero.errors import UnreadableFileError
from aguacero.project.settings.reading import DateOrder
from aguacero.readers import tables
from aguacero.readers.clock_times import zone_hours
from aguacero.readers.headers import Header
from aguacero.readers.numbers import parse_numbers
from aguacero.readers.reading import Reading
from aguacero.readers.series import TIPS, Series
from aguacero.readers.source import Source, Table
from aguacero.readers.tables.context import Known
from aguacero.readers.tables.headings import SCALES, says, unit_of
from aguacero.vocabulary import Support, Variable

NAME = "hobo"
USUAL_TIP_MM = 0.254
_TIME = r"(date time|fecha tiempo|fecha hora|data hora) gmt.*"


def recognises(source: Source) -> bool:
    return bool(re.search(_TIME, source.opening)) and says("plot title|titulo de trazado|lgr s n", source.opening)


def read(source: Source, reading: Reading) -> None:
    table = source.table(lambda words: any(re.fullmatch(_TIME, word) for word in words))
    title = Header(table.title_lines).get("plot title|titulo de trazado")
    station_id = source.hints.station_id or title or source.stem
    reading.assume(f"The station is {station_id} (hint: station_id).")
    column = next((n for n, words in enumerate(table.words) if re.match("event|rain|lluvia|chuva|precip", words)), None)
    if column is None:
        tables.read_table(table, reading, Known(station_id))
        return
    times = table.like(_TIME)
    rows = reading.timed(station_id, times, order=_order(table, source))
    counts = table.body[column]
    if counts.eq("").all():
        raise UnreadableFileError("the log has no events", table.line)
    # The logger was running until its last row, whatever that records.
    rows["text"] = counts.where((counts != "") | (counts.index != counts.index[-1]), counts[counts != ""].iloc[-1])
    stated = re.search(r"(?i)GMT ?[+-]\d.*", table.headings[times.name])
    zone = zone_hours(stated[0]) if stated else None
    scale = _tip_mm(table.words[column], counts, reading)
    series = Series(
        Variable.RAIN, Support.STEP, scale, decimal=table.decimal, utc_offset=zone, cumulative=True, events=TIPS
    )
    reading.add(series, rows)


def _order(table: Table, source: Source) -> DateOrder:
    """HOBOware writes the month first unless it is told otherwise."""
    return source.hints.date_order or ("month-first" if table.has_like("date time.*") else "day-first")


def _tip_mm(words: str, counts: pd.Series, reading: Reading) -> float:
    """Millimetres for one unit of the count, which HOBOware may already have scaled to a depth."""
    hints, unit = reading.source.hints, unit_of(words.partition(" lgr")[0])
    if unit in SCALES["mm"]:
        return SCALES["mm"][unit]
    values = parse_numbers(counts, ".").values
    rises = np.diff(values[~np.isnan(values)])
    tip = float(np.median(rises[rises > 0])) if (rises > 0).any() else 1.0
    if hints.tip_mm:
        return hints.tip_mm / round(tip, 6)
    if tip != 1:
        if hints.unit not in SCALES["mm"]:
            raise reading.source.undecided(f"the count rises by {tip:g} a tip, in no stated unit", tip_mm=USUAL_TIP_MM)
        return SCALES["mm"][hints.unit]
    reading.assume(f"The file does not give the bucket's size: a tip is taken as {USUAL_TIP_MM} mm (hint: tip_mm).")
    return USUAL_TIP_MM
