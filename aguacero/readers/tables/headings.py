"""What a heading means, in Spanish, Portuguese or English. Headings come folded."""

import re
from enum import Enum, auto

from aguacero.vocabulary import Variable


class Role(Enum):
    STATION = auto()
    DATE = auto()
    TIME = auto()
    YEAR = auto()
    MONTH = auto()
    DAY = auto()
    MINUTE = auto()
    DURATION = auto()
    FLAG = auto()


_ROLES = {
    Role.STATION: r"((id|cod|codigo|clave|nombre) ?(de |da )?)?(station|estacion|estacao|posto|site)"
    r"( ?(id|code|no|codigo))?|codigo|clave|id",
    Role.DATE: r"(date|fecha|data|dia y hora|datetime|timestamp|fechahora|datahora)\b.*",
    Role.TIME: r"(time|hora|hour|horario|hr)( (utc|gmt|local|hh|h|de lectura|of reading)\b.*)?|end time",
    Role.YEAR: r"(water )?year|anos?|anio|anho|a o|agno|ano hidrologico|yr|yyyy|aaaa",
    Role.MONTH: r"month|mes|meses",
    Role.DAY: r"day|dias?",
    Role.MINUTE: r"minute|minuto",
    Role.DURATION: r"(duration|duracion|duracao)( \w+)?",
    Role.FLAG: r"flag",
}
_VARIABLES = {
    Variable.PEAK_FLOW: r"peak|pico|qmax|qp",
    Variable.RAIN: r"rain(fall)?|lluvias?|chuvas?|prec(ip\w*)?|prcp|pp|ppt|depth mm|lamina|^p(?= mm|$)",
    Variable.DISCHARGE: r"discharge|flow|streamflow|gastos?|caudal(es)?|vaz ?(ao|o|oes)|descargas?|^q",
    Variable.STAGE: r"stage|level|nivel(es)?|niveis|escala|cotas?|ga[u]?ge height|tirante|altura|^[hw](?= c?m| ft|$)",
}
_OTHER_QUANTITIES = (
    r"temp\w*|tmax|tmin|evap\w*|hum\w*|umidade|presion|pressao|pressure|viento|vento|wind|radia\w*|bater\w*|nieve"
)
_NOT_THE_VALUE = (
    r"sigma|code|codigo|flag|bandera|status|estado|calidad|quality|uncertainty|incertidumbre|error"
    r"|consistencia|aprobacion|solido|tipo|type|dias|days"
)
_SPANISH_OR_PORTUGUESE = (
    r"lluvias?|chuvas?|precipitac\w+|pp|lamina|gastos?|caudal(es)?|vaz ?\w+|descargas?|nive\w+|escala|cotas?"
    r"|tirante|altura|pico"
)
_UNITS = {
    "mm/h": r"mm ?(h|hr|hora)",
    "m3/s": r"m ?3 ?(s|seg|sec)|m3|cms|cumecs|mcs|m s(eg)?$",
    "ft3/s": r"cfs|ft3 ?s|pies3 s",
    "l/s": r"l ?s|lps|lts? (s|seg)|l seg",
    "mm": r"mm|milimetros",
    "cm": r"cm|centimetros",
    "in": r"in$|inch(es)?|pulg(adas)?",
    "ft": r"ft|feet|pies",
    "m": r"m|mts?|metros|met(er|re)s|msnm",
}
SCALES = {
    "mm": {"mm": 1.0, "cm": 10.0, "in": 25.4},
    "m": {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048},
    "m3/s": {"m3/s": 1.0, "l/s": 0.001, "ft3/s": 0.3048**3},
}
"""For each SI unit, the factors from the units that files use."""


def says(pattern: str, words: str) -> bool:
    return bool(re.search(rf"\b(?:{pattern})\b", words))


def role_of(words: str) -> Role | None:
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, words)), None)


def variable_of(words: str) -> Variable | None:
    if says(_NOT_THE_VALUE, words) or is_other_quantity(words):
        return None
    return next((variable for variable, pattern in _VARIABLES.items() if says(pattern, words)), None)


def is_other_quantity(words: str) -> bool:
    return says(_OTHER_QUANTITIES, words)


def unit_of(words: str) -> str | None:
    return next((unit for unit, pattern in _UNITS.items() if says(pattern, words)), None)


def is_metric_language(words: str) -> bool:
    """Whether the heading is in a language whose hydrologists do not measure in feet and inches."""
    return says(_SPANISH_OR_PORTUGUESE, words)


def is_maximum(words: str) -> bool:
    return says(r"max|maxim\w+|pmax\w*|qmax", words)


def is_cumulative(words: str) -> bool:
    return says(r"acum\w*|accum\w*|cumul\w*|cum", words)


def is_summary(words: str) -> bool:
    """Whether a row or column of this name holds statistics of the table and not observations."""
    summaries = (
        r"tota(l|les|is|ls)|sum|suma|soma|acum\w*|prom\w*|medias?|medio|mean|average|avg|max\w*|min\w*"
        r"|desv\w*|std|anual|annual|fuente|fonte|source|notas?|notes?|obs\w*|elabor\w+"
    )
    return bool(re.match(rf"(?:{summaries})\b", words))
