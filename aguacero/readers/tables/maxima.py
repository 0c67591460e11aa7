"""Tables of annual or monthly maxima: of rain for one or many durations, and of discharge."""

import math

import numpy as np
import pandas as pd

from aguacero.readers.numbers import parse_number, parse_numbers
from aguacero.readers.reading import NothingToIngestError
from aguacero.readers.series import Series
from aguacero.readers.tables import headings
from aguacero.readers.tables.columns import Column
from aguacero.readers.tables.context import Context
from aguacero.readers.tables.headings import Role
from aguacero.readers.tables.timing import Timing
from aguacero.vocabulary import DAY_MIN, Floats, Support, Variable

LEAST_DAYS_BETWEEN_ANNUAL_MAXIMA = 200


def is_named(context: Context, column: Column) -> bool:
    """Whether a heading, a title or a hint says that the values are maxima."""
    if context.hints.variable:
        return context.hints.variable in (Variable.RAIN_MAXIMUM, Variable.PEAK_FLOW)
    words = context.table.words[column.index]
    if headings.says(r"total\w*|medi[ao]s?|mean", words):
        return False
    has_durations = Role.DURATION in context.roles and Role.YEAR in context.roles
    is_peak = column.variable is Variable.PEAK_FLOW or Variable.PEAK_FLOW in headings.variables_in(column.label)
    of_a_duration = (
        Role.YEAR in context.roles
        and Role.DAY not in context.roles
        and Role.DATE not in context.roles
        and headings.duration_of(context.table.headings[column.index])
    )
    return bool(is_peak or has_durations or of_a_duration or headings.is_maximum(f"{words} {column.label}"))


def kind_of(context: Context, column: Column, timing: Timing) -> tuple[Variable, Support]:
    """The variable and support of a column, which may be the maxima of what its heading names."""
    variable, support = column.variable, timing.support
    if not is_named(context, column) and variable not in (Variable.PEAK_FLOW, Variable.RAIN_MAXIMUM):
        return variable, support
    if support not in (Support.YEAR, Support.MONTH):
        days = np.diff(np.unique(timing.times[~np.isnat(timing.times)])) / np.timedelta64(1, "D")
        is_sparse = not len(days) or np.median(days) > LEAST_DAYS_BETWEEN_ANNUAL_MAXIMA
        if variable not in (Variable.PEAK_FLOW, Variable.RAIN_MAXIMUM) and not (is_sparse and len(days)):
            return variable, support
        if variable is Variable.PEAK_FLOW and len(days) and np.median(days) <= 1:
            raise NothingToIngestError("Daily maxima of discharge are neither a series of flows nor annual peaks.")
        context.reading.assume("Each maximum stands for the calendar year of its date.")
        support = Support.YEAR
    if variable is Variable.STAGE:
        raise NothingToIngestError("Maxima of stage are not used.")
    return Variable.PEAK_FLOW if variable.unit == "m3/s" else Variable.RAIN_MAXIMUM, support


def step_of(context: Context, column: Column) -> int | None:
    """A day, if the maxima come from daily readings and so need the interval correction."""
    daily = context.hints.daily_readings
    if daily is None:
        daily = context.known.daily_readings
    if daily is None:
        words = f"{context.table.words[column.index]} {column.label}"
        daily = Role.DURATION not in context.roles and headings.says(r"diari[ao]s?|daily|1 ?d(ia|ay)?", words)
        source = "daily readings" if daily else "a recorder, with no correction for fixed readings"
        context.reading.assume(f"The maxima are taken to come from {source} (hint: daily_readings).")
    return DAY_MIN if daily else None


def with_durations(context: Context, column: Column, series: Series, rows: pd.DataFrame) -> pd.DataFrame:
    durations = _durations_min(context, column)
    invalid = ~((durations >= 1) & (durations % 1 == 0))
    problems = pd.Series(invalid, index=rows.index).map({True: "the duration is no whole number of minutes"})
    rows = rows.assign(duration_min=durations, problem=problems.where(invalid, rows.get("problem")))
    if series.intensity or _fall_with_duration(context, column, series, rows):
        context.reading.assume("Intensities are turned into the depths of their durations.")
        rows["scale"] = np.nan_to_num(durations) / 60
    return rows


def _durations_min(context: Context, column: Column) -> Floats:
    table = context.table
    if Role.DURATION not in context.roles:
        said = (headings.duration_of(text) for text in [table.headings[column.index], column.label, *table.title_lines])
        if (duration := next(filter(None, said), None)) is None:
            context.reading.assume("The maxima have no stated duration and are taken as those of 24 hours.")
        return np.full(len(table.body), float(duration or DAY_MIN))
    words, cells = table.words[context.roles[Role.DURATION]], table.body[context.roles[Role.DURATION]]
    unit_min = 60 if headings.says(headings.HOURS, words) else DAY_MIN if headings.says("d|dias?|days?", words) else 1

    def minutes_in(cell: str) -> float:
        minutes = headings.duration_of(cell) or parse_number(cell, "," if "," in cell else ".") * unit_min
        return round(minutes) if math.isfinite(minutes) and abs(minutes - round(minutes)) < 0.25 else minutes

    return np.asarray(cells.map({cell: minutes_in(cell) for cell in cells.unique()}), dtype=float)


def _fall_with_duration(context: Context, column: Column, series: Series, rows: pd.DataFrame) -> bool:
    """Depths cannot fall as the duration grows, so such a table holds intensities whatever its title says."""
    values = pd.Series(parse_numbers(rows["text"], series.decimal).values)
    typical = values.groupby(rows["duration_min"].to_numpy()).median().dropna()
    falls = len(typical) > 1 and typical.is_monotonic_decreasing and typical.iloc[-1] < 0.8 * typical.iloc[0]
    if falls and context.table.words[column.index] != "depth mm":
        context.reading.assume("The values fall as the duration grows, so they are intensities per hour.")
        return True
    return False
