"""A row per observation, and a column per variable or per station: the plain input tables and their spellings."""

from dataclasses import replace

import pandas as pd

from aguacero.readers.numbers import plain_codes
from aguacero.readers.series import Series
from aguacero.readers.tables import gaugings, headings, maxima, recorders
from aguacero.readers.tables.columns import Column, value_columns
from aguacero.readers.tables.context import Context
from aguacero.readers.tables.headings import Role
from aguacero.readers.tables.quantities import decimal_of, measure_of
from aguacero.readers.tables.timing import Timing, timing_of
from aguacero.vocabulary import Flag, Support, Variable


def read(context: Context) -> None:
    columns = value_columns(context)
    if any(column.variable.unit == "m3/s" and maxima.is_named(context, column) for column in columns):
        columns = [column for column in columns if column.variable is not Variable.STAGE]  # The stage of each peak.
    timing = timing_of(context, of_maxima=all(maxima.is_named(context, column) for column in columns))
    rows = _rows(context, timing, has_stations=columns[0].station_id is not None)
    by_variable = {column.variable: column for column in columns}
    if gaugings.are_gaugings(context, set(by_variable), timing):
        stage, flow = by_variable[Variable.STAGE], by_variable[Variable.DISCHARGE]
        stages, flows = (_series(context, [column], timing) for column in (stage, flow))
        series = replace(flows, variable=Variable.GAUGING, support=Support.INSTANT, stage_scale=stages.scale)
        series = replace(series, decimal=flows.decimal or stages.decimal)
        rows = rows.assign(text=context.table.body[flow.index], stage_text=context.table.body[stage.index])
        context.reading.add(series, rows.assign(uncertainty=gaugings.uncertainties(context, flow, series)))
        return
    for variable in by_variable:
        alike = [column for column in columns if column.variable is variable]
        series = _series(context, alike, timing)
        for column in alike:
            _add(context, column, series, rows, timing)


def _rows(context: Context, timing: Timing, has_stations: bool) -> pd.DataFrame:
    """What a row says of all its values."""
    table, roles = context.table, context.roles
    rows = pd.DataFrame({"time": timing.times, "when": timing.when.array}, index=table.body.index, copy=False)
    if not has_stations:
        rows["station_id"] = _stations(context)
    if Role.FLAG in roles:
        flags = table.body[roles[Role.FLAG]]
        rows["flag"] = flags.where(flags.isin(list(Flag)), Flag.OK.value)
        rows["qualifier"] = flags.where(flags != "")
    spare = table.body.columns[max(n for n, heading in enumerate(table.headings) if heading) + 1 :]
    if len(spare) and table.separator == "," and not context.known.station_id:
        overflows = table.body[spare[0]].str.fullmatch(r"\d+")
        rows["problem"] = overflows.map({True: "the row has more cells than headings; is a comma a decimal mark?"})
    return rows


def _stations(context: Context) -> pd.Series | str:
    table, column = context.table, context.roles.get(Role.STATION)
    if column is None or context.hints.station_id or context.known.station_id:
        return context.station()
    stations = plain_codes(table.body[column])
    if table.words[column] == "id" and stations.is_unique:  # A row counter.
        return context.station()
    blank = stations == ""
    if blank.any() and stations[~blank].is_unique:
        context.reading.assume("A station that is named once holds for the rows below it.")
        return stations.mask(blank).ffill().fillna("")
    return stations


def _series(context: Context, columns: list[Column], timing: Timing) -> Series:
    """One unit and one decimal mark for the columns of a variable."""
    cells = pd.concat([context.table.body[column.index] for column in columns])
    distinct = pd.Series(cells.unique())
    variable, support = maxima.kind_of(context, columns[0], timing)
    decimal = decimal_of(context.reading, context.table, distinct, variable)
    scale, per_hour = measure_of(context, columns[0], distinct)
    step_min = maxima.step_of(context, columns[0]) if variable is Variable.RAIN_MAXIMUM else context.known.step_min
    return Series(
        variable,
        Support.STEP if (variable, support) == (Variable.RAIN, Support.INSTANT) else support,
        scale,
        decimal=decimal,
        utc_offset=timing.utc_offset,
        step_min=step_min if support is Support.INSTANT or variable is Variable.RAIN_MAXIMUM else None,
        sheet=context.table.sheet,
        intensity=per_hour,
    )


def _add(context: Context, column: Column, series: Series, rows: pd.DataFrame, timing: Timing) -> None:
    rows = rows.assign(text=context.table.body[column.index])
    if column.station_id:
        rows["station_id"] = column.station_id
    if series.variable is Variable.RAIN_MAXIMUM:
        rows = maxima.with_durations(context, column, series, rows)
    elif series.variable is Variable.RAIN:
        series, rows = recorders.as_recorded(context, column, series, rows, timing)
    elif timing.is_undated and series.variable is not Variable.PEAK_FLOW:
        raise context.reading.source.undecided("the table has no dates", context.table.line, date="1998-09-14")
    elif headings.is_maximum(context.table.words[column.index]) and series.variable is not Variable.PEAK_FLOW:
        context.reading.assume(f"'{context.table.headings[column.index]}' is read as the {series.variable} itself.")
    context.reading.add(series, rows)
