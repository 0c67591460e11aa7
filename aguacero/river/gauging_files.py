"""One file outside any project: its field sheets, or its gaugings even if they have no dates."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from aguacero.errors import AguaceroError, UnreadableFileError, UsageError
from aguacero.project.settings import Settings
from aguacero.readers import read_file
from aguacero.readers.layouts import field_aquacalc, field_flowtracker, field_flowtracker2, field_table
from aguacero.readers.numbers import parse_numbers
from aguacero.readers.packages import Unopened, unpack
from aguacero.readers.reading import NothingToIngestError, Reading
from aguacero.readers.source import Source, Table
from aguacero.readers.tables import headings
from aguacero.readers.tables.quantities import decimal_of, scale_of
from aguacero.river.sheets import Sheet
from aguacero.river.verticals import MeterRange
from aguacero.screening import oversize
from aguacero.vocabulary import Flag, Variable

INSTRUMENTS = (field_aquacalc, field_flowtracker, field_flowtracker2)
COLUMNS = ["station_id", "time", "stage_m", "discharge_m3s", "uncertainty", "source_file", "source_line"]


def field_sheets(path: Path, settings: Settings, meter: Sequence[MeterRange]) -> Iterator[tuple[Sheet, Reading]]:
    """Each sheet of a file or zip, with the reading that collects its assumptions."""
    for source in _sources(path, settings):
        reading = Reading(source)
        try:
            if instrument := next((layout for layout in INSTRUMENTS if layout.recognises(source)), None):
                yield from ((sheet, reading) for sheet in instrument.sheets(source, reading))
            else:
                yield from ((sheet, reading) for sheet in field_table.sheets(source, reading, meter))
        except NothingToIngestError:
            continue


def read_gaugings(path: Path, settings: Settings) -> tuple[pd.DataFrame, list[str]]:
    """The usable gaugings in time order, and what was assumed or left out."""
    results = read_file(path, settings)
    values = pd.concat([result.values.assign(source_file=result.source_file) for result in results], ignore_index=True)
    if len(rows := values[values["variable"] == Variable.GAUGING]):
        rows = rows.rename(columns={"start_time": "time", "value": "discharge_m3s"})
        # An agency's file repeats each gauging at every level of checking.
        rows = rows[rows["checked"] == rows.groupby(["station_id", "time"])["checked"].transform("max")]
        remarks = [text for result in results for text in result.assumptions]
        remarks += [
            f"Line {r.source_line} is left out: {r.reason}." for result in results for r in result.refusals.itertuples()
        ]
        rows = rows[rows["flag"] != Flag.REJECTED]
    else:
        rows, remarks = _undated(path, settings, results[0].message)
    usable = rows["stage_m"].notna() & (rows["discharge_m3s"] >= 0)
    remarks += [
        f"Line {line} is left out: it lacks a stage, or a discharge of zero or more."
        for line in rows["source_line"][~usable]
    ]
    return rows[usable].sort_values("time", kind="stable", ignore_index=True)[COLUMNS], list(dict.fromkeys(remarks))


def _sources(path: Path, settings: Settings) -> Iterator[Source]:
    if not path.is_file():
        raise UsageError(f"{path} is not a file.")
    if cause := oversize(path.stat().st_size, settings):
        raise UnreadableFileError(cause)
    for member in unpack(Source(path.name, path.read_bytes(), settings)):
        if isinstance(member, Unopened):
            raise UnreadableFileError(member.cause)
        yield member


def _has_both(words: list[str]) -> bool:
    return {Variable.STAGE, Variable.DISCHARGE} <= set(map(headings.variable_of, words))


def _undated(path: Path, settings: Settings, refusal: str | None) -> tuple[pd.DataFrame, list[str]]:
    source = next(_sources(path, settings))
    table = next(source.tables(_has_both), None)
    if table is None:
        raise AguaceroError(
            f"{path.name} holds no gaugings. A table needs headings such as stage_m and discharge_m3s, or h and Q."
        )
    roles = [headings.role_of(words) for words in table.words]
    if refusal and {headings.Role.DATE, headings.Role.DAY} & set(roles):
        raise UnreadableFileError(refusal)
    reading = Reading(source)
    reading.assume("The gaugings have no dates, so they make one rating and no shift can be found.")
    stage_m, flows = (_column(table, reading, variable) for variable in (Variable.STAGE, Variable.DISCHARGE))
    station = table.body[roles.index(headings.Role.STATION)] if "station id" in table.words else source.stem
    rows = pd.DataFrame({"station_id": station, "stage_m": stage_m, "discharge_m3s": flows}, table.body.index)
    rows = rows.assign(time=pd.NaT, uncertainty=np.nan, source_file=source.name, source_line=rows.index)
    return rows, reading.assumptions


def _column(table: Table, reading: Reading, variable: Variable) -> np.ndarray:
    at = [headings.variable_of(words) for words in table.words].index(variable)
    scale = scale_of(reading, table.words[at], table.body[at], variable, table.line)
    return parse_numbers(table.body[at], decimal_of(reading, table, table.body[at], variable)).values * scale
