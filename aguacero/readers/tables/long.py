"""A row per observation and a column per variable: the plain input tables and their many spellings."""

from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from aguacero.decoding import fold
from aguacero.errors import UnreadableFileError
from aguacero.readers.numbers import parse_numbers
from aguacero.readers.reading import NothingToIngestError, Reading, Series
from aguacero.readers.source import Table
from aguacero.readers.tables import headings
from aguacero.readers.tables.headings import Role
from aguacero.readers.tables.quantities import decimal_of, scale_of
from aguacero.readers.tables.timing import Timing, timing_of
from aguacero.vocabulary import DAY_MIN, Flag, Support, Variable

TIME_ROLES = {Role.DATE, Role.TIME, Role.YEAR, Role.MONTH, Role.DAY}
GAUGING_WORDS = ("gauging", "aforo", "medicoes", "medicao")
MOST_GAUGINGS_IN_DAILY_ROWS = 365


def is_heading(words: list[str]) -> bool:
    has_numbers = any(word.replace(" ", "").isdigit() for word in words)
    return sum(map(bool, words)) >= 2 and not has_numbers and any(headings.role_of(w) in TIME_ROLES for w in words)


def read(table: Table, reading: Reading) -> None:
    roles = {role: n for n, words in reversed(list(enumerate(table.words))) if (role := headings.role_of(words))}
    table = _without_other_rows(table, roles)
    values = _value_columns(table, reading)
    timing = timing_of(reading, table, roles)
    rows = pd.DataFrame({"time": timing.times, "when": timing.when}, index=table.body.index)
    rows["station_id"] = _stations(table, reading, roles)
    if Role.FLAG in roles:
        flags = table.body[roles[Role.FLAG]]
        rows["flag"] = flags.where(flags.isin(list(Flag)), Flag.OK.value)
        rows["qualifier"] = flags.where(flags != "")
    if len(spare := table.body.columns[max(n for n, heading in enumerate(table.headings) if heading) + 1 :]):
        overflows = table.body[spare[0]].str.fullmatch(r"\d+") & (table.separator == ",")
        rows["problem"] = overflows.map({True: "the row has more cells than headings; is a comma a decimal mark?"})
    if _is_gaugings(table, reading, values, timing):
        stage = _series(table, reading, Variable.STAGE, values[Variable.STAGE], timing)
        flow = _series(table, reading, Variable.DISCHARGE, values[Variable.DISCHARGE], timing)
        series = replace(flow, variable=Variable.GAUGING, support=Support.INSTANT, stage_scale=stage.scale)
        cells = {"text": table.body[values[Variable.DISCHARGE]], "stage_text": table.body[values[Variable.STAGE]]}
        reading.add(replace(series, decimal=flow.decimal or stage.decimal), rows.assign(**cells))
        return
    for variable, column in values.items():
        series = _series(table, reading, variable, column, timing)
        if series.variable is Variable.RAIN_MAXIMUM:
            rows = rows.assign(**_durations(table, reading, roles))
        reading.add(series, rows.assign(text=table.body[column]))


def _without_other_rows(table: Table, roles: dict[Role, int]) -> Table:
    """Drop totals, footnotes and repeated headings, and take a row of units into the headings."""
    body = table.body
    clock = body[min(column for role, column in roles.items() if role in TIME_ROLES)]
    undated = body[~clock.str.slice(stop=1).isin(list("0123456789"))]
    drop = []
    for line, row in zip(undated.index, undated.to_numpy(), strict=True):
        words = [fold(cell) for cell in row]
        if line == body.index[0] and any(map(headings.unit_of, words)) and not any(c[:1].isdigit() for c in row):
            table = replace(table, headings=[f"{h} {c}".strip() for h, c in zip(table.headings, row, strict=True)])
            drop.append(line)
        elif any(map(headings.is_summary, words[: clock.name + 1])) or is_heading(words) or row[0].startswith("#"):
            drop.append(line)
    return replace(table, body=body.drop(drop)) if drop else table


def _value_columns(table: Table, reading: Reading) -> dict[Variable, int]:
    """The column of each variable. Where several fit, the user chooses."""
    source, hints = reading.source, reading.source.hints
    unknown = [n for n, words in enumerate(table.words) if words and not headings.role_of(words)]
    if hints.column:
        unknown = [n for n in unknown if table.words[n] == fold(hints.column)]
        if not unknown:
            raise UnreadableFileError(f"there is no column '{hints.column}', which aguacero.toml names", table.line)
    found: dict[Variable, list[int]] = {}
    for column in unknown:
        if variable := headings.variable_of(table.words[column]):
            found.setdefault(variable, []).append(column)
    if not found:
        candidates = [n for n in unknown if not headings.is_other_quantity(table.words[n])]
        if unknown and not candidates:
            raise NothingToIngestError("A table without rain, stage or discharge.")
        if not candidates:
            raise UnreadableFileError("the table has no column of values", table.line)
        if not hints.variable:
            question = f"the heading '{table.headings[candidates[0]]}' does not say what the values are"
            raise source.undecided(question, table.line, variable="rain", unit="mm")
        found = {Variable(hints.variable): candidates}
    return {variable: _one_of(table, reading, columns) for variable, columns in found.items()}


def _one_of(table: Table, reading: Reading, columns: list[int]) -> int:
    plain = [n for n in columns if not headings.says(r"max\w*|min\w*|acum\w*|a?c?cum\w*", table.words[n])]
    if len(chosen := plain or columns) > 1:
        question = f"the values could be in any of {', '.join(repr(table.headings[n]) for n in chosen)}"
        raise reading.source.undecided(question, table.line, column=table.headings[chosen[0]])
    if len(columns) > 1:
        reading.assume(f"Of {len(columns)} columns of one variable, '{table.headings[chosen[0]]}' is read.")
    return chosen[0]


def _stations(table: Table, reading: Reading, roles: dict[Role, int]) -> pd.Series | str:
    if Role.STATION in roles and not reading.source.hints.station_id:
        stations = table.body[roles[Role.STATION]]
        if not (table.words[roles[Role.STATION]] == "id" and stations.is_unique):  # A row counter.
            return stations
    if not reading.source.hints.station_id:
        reading.assume(f"The file names no station, so its own name is the station: {reading.source.stem}.")
    return reading.source.hints.station_id or reading.source.stem


def _is_gaugings(table: Table, reading: Reading, values: dict[Variable, int], timing: Timing) -> bool:
    source = reading.source
    if not {Variable.STAGE, Variable.DISCHARGE} <= set(values):
        return False
    if source.hints.variable:
        return source.hints.variable == "gauging"
    place = fold(f"{PurePosixPath(source.name)} {table.sheet or ''}")
    if not any(word in place for word in GAUGING_WORDS):
        reading.assume("Stage and discharge are two series; as gaugings, the path would hold 'aforo' or 'gauging'.")
        return False
    times = np.unique(timing.times[~np.isnat(timing.times)])
    if len(times) > MOST_GAUGINGS_IN_DAILY_ROWS and np.mean(np.diff(times) <= np.timedelta64(1, "D")) > 0.95:
        question = 'the path says gaugings ("gauging"), but the rows follow like a continuous record ("discharge")'
        raise source.undecided(question, table.line, variable="discharge")
    return True


def _series(table: Table, reading: Reading, variable: Variable, column: int, timing: Timing) -> Series:
    words, cells, hints = table.words[column], table.body[column], reading.source.hints
    support = timing.support
    has_durations = any(headings.role_of(other) is Role.DURATION for other in table.words)
    is_maximum = headings.is_maximum(words) or hints.variable in (Variable.RAIN_MAXIMUM, Variable.PEAK_FLOW)
    if variable is Variable.RAIN and support in (Support.YEAR, Support.MONTH) and (has_durations or is_maximum):
        variable = Variable.RAIN_MAXIMUM
    elif variable is Variable.DISCHARGE and support is Support.YEAR and is_maximum:
        variable = Variable.PEAK_FLOW
    elif variable is Variable.RAIN and support is Support.INSTANT:
        support = Support.STEP
    if variable is Variable.PEAK_FLOW:
        support = Support.YEAR
    return Series(
        variable,
        support,
        scale_of(reading, words, cells, variable, table.line),
        decimal=decimal_of(reading, table, cells, variable),
        utc_offset=timing.utc_offset,
        step_min=DAY_MIN if variable is Variable.RAIN_MAXIMUM and hints.daily_readings else None,
        sheet=table.sheet,
    )


def _durations(table: Table, reading: Reading, roles: dict[Role, int]) -> dict[str, object]:
    if Role.DURATION not in roles:
        reading.assume("The maxima have no stated duration and are taken as those of 24 hours.")
        return {"duration_min": DAY_MIN}
    column = roles[Role.DURATION]
    in_hours = headings.says("h|hrs?|horas?|hours?", table.words[column])
    durations = parse_numbers(table.body[column], ".").values * (60 if in_hours else 1)
    valid = pd.Series((durations >= 1) & (durations % 1 == 0), index=table.body.index)
    return {"duration_min": durations, "problem": valid.map({False: "the duration is no whole number of minutes"})}
