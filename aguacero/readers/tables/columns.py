"""Which columns of a long table hold values, of what, and for which station."""

import re
from dataclasses import dataclass

from aguacero.decoding import fold
from aguacero.errors import UnreadableFileError
from aguacero.readers.numbers import is_number
from aguacero.readers.reading import NothingToIngestError
from aguacero.readers.tables import headings
from aguacero.readers.tables.context import Context
from aguacero.readers.tables.headings import Role
from aguacero.vocabulary import Variable

PLAIN_VALUE = r"(value|valor|valores|dato|datos|dado|lectura|leitura|reading|medicion|medida|registro)\b.*"
NOT_A_STATION = (
    r"n|no|num|numero|item|index|indice|unnamed \d+|obs\w*|notas?|notes?|comment\w*|lat\w{0,5}|lon\w{0,6}|altitud\w?"
    r"|(tota|prom|medi|mean|sum|max|min)\w{0,4}( (anual|mensual|general))?"
)
SAMPLE_CELLS = 200


@dataclass(frozen=True)
class Column:
    index: int
    variable: Variable
    label: str
    """The words of the table's title or name, if they speak of this variable."""
    station_id: str | None = None


def value_columns(context: Context) -> list[Column]:
    table, hints = context.table, context.hints
    unknown = [n for n, words in enumerate(table.words) if words and not headings.role_of(words)]
    if hints.column:
        unknown = [n for n in unknown if table.words[n] == fold(hints.column)]
        if not unknown:
            raise UnreadableFileError(f"there is no column '{hints.column}', which aguacero.toml names", table.line)
    found: dict[Variable, list[int]] = {}
    for column in unknown:
        is_tips = headings.says(headings.TIPS, table.words[column])
        if variable := headings.variable_of(table.words[column]) or (Variable.RAIN if is_tips else None):
            found.setdefault(variable, []).append(column)
    if found and not _are_station_names(context, found, unknown):
        return [Column(_one_of(context, own), variable, _label(context, variable)) for variable, own in found.items()]
    return _unnamed(context, unknown)


def _are_station_names(context: Context, found: dict[Variable, list[int]], unknown: list[int]) -> bool:
    """Among many stations, one may be called Cota Cota or El Pico."""
    named = [context.table.words[n] for columns in found.values() for n in columns]
    is_plain = any(headings.unit_of(words) or " " not in words for words in named)
    return not is_plain and len(unknown) > 3 * len(named) and bool(context.label or context.hints.variable)


def _label(context: Context, variable: Variable) -> str:
    alike = {Variable.DISCHARGE, Variable.PEAK_FLOW} if variable.unit == "m3/s" else {variable}
    said = headings.variables_in(context.label)
    return context.label if said and said <= alike else ""


def _one_of(context: Context, columns: list[int]) -> int:
    """Depths before running totals before intensities, and means before extremes. Else the user chooses."""
    table = context.table

    def rank(words: str) -> int:
        is_extreme = headings.says(r"max\w*|min(im\w+)?$|min(?= m| cm| cfs)", words)
        is_other = headings.is_intensity(words) or headings.says(headings.TIPS, words)
        return 3 * is_extreme + 2 * is_other + headings.is_cumulative(words)

    best = min(rank(table.words[n]) for n in columns)
    if len(chosen := [n for n in columns if rank(table.words[n]) == best]) > 1:
        question = f"the values could be in any of {', '.join(repr(table.headings[n]) for n in chosen)}"
        raise context.reading.source.undecided(question, table.line, column=table.headings[chosen[0]])
    if len(columns) > 1:
        context.reading.assume(f"Of {len(columns)} columns of one variable, '{table.headings[chosen[0]]}' is read.")
    return chosen[0]


def _unnamed(context: Context, unknown: list[int]) -> list[Column]:
    """Columns whose headings name no variable: one of values, or one per station."""
    table = context.table
    candidates = [n for n in unknown if not headings.is_other_quantity(table.words[n])]
    if unknown and not candidates:
        raise NothingToIngestError("A table without rain, stage or discharge.")
    has_others = len(candidates) < len(unknown)
    plain = [n for n in candidates if re.fullmatch(PLAIN_VALUE, table.words[n])]
    if len(candidates) > 1:
        candidates = plain or [n for n in candidates if _could_be_station(context, n)]
    if not candidates:
        raise UnreadableFileError("the table has no column of values", table.line)
    if has_others and not plain and not context.hints.variable:
        raise NothingToIngestError("A table without a column of rain, stage or discharge (hints: column, variable).")
    variable = _variable(context, table.headings[candidates[0]])
    label = _label(context, variable)
    is_code = bool(re.search(r"\d{3}", table.words[candidates[0]]))
    if plain or Role.STATION in context.roles or context.known.station_id or (len(candidates) == 1 and not is_code):
        return [Column(_one_of(context, candidates), variable, label)]
    names = [
        re.sub(r"\s*[(\[](mm|c?m|in|ft|m[3³]/s\w*|l/s|cfs)[)\]]$|_(mm|m3s)$", "", table.headings[n]) for n in candidates
    ]
    if len(set(names)) < len(names):
        raise UnreadableFileError(f"two columns are headed '{max(names, key=names.count)}'", table.line)
    context.reading.assume("Each column of values is a station, named by its heading.")
    return [Column(n, variable, label, name) for n, name in zip(candidates, names, strict=True)]


def _could_be_station(context: Context, column: int) -> bool:
    words, cells = context.table.words[column], context.table.body[column]
    if re.fullmatch(NOT_A_STATION, words) or headings.is_about_values(words):
        return False
    distinct = cells[cells != ""].unique()[:SAMPLE_CELLS]
    return len(distinct) == 0 or any(map(is_number, distinct))


def _variable(context: Context, heading: str) -> Variable:
    if context.hints.variable:
        return Variable(context.hints.variable)
    said = headings.variables_in(context.label)
    if (not said and headings.is_other_quantity(context.label)) or headings.says(
        r"minim\w+|dias (de|con|com)", context.label
    ):
        raise NothingToIngestError(
            f"By its name ('{context.label[:60]}') it is not rain, stage or discharge to be used."
        )
    if len(said) == 1 and not headings.is_other_quantity(context.label):
        if not context.known.label:
            context.reading.assume(
                f"The values are {min(said).replace('_', ' ')}, going by '{context.label[:60]}' (hint: variable)."
            )
        return min(said)
    if Role.DURATION in context.roles:
        return Variable.RAIN
    if headings.unit_of(fold(heading), ["m3/s", "ft3/s", "l/s"]) in headings.SCALES["m3/s"]:
        return Variable.DISCHARGE
    subject = "the table" if context.table.across else f"the heading '{heading}'"
    answer: dict[str, object] = {"variable": "rain", "unit": "mm"}
    raise context.reading.source.undecided(f"{subject} does not say what the values are", context.table.line, **answer)
