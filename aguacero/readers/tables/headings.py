"""What a heading means, in Spanish, Portuguese or English. Headings come folded."""

import re
from collections.abc import Collection, Sequence
from enum import Enum, auto
from functools import lru_cache

from aguacero.readers.series import CUBIC_FOOT_M3, FOOT_M
from aguacero.vocabulary import DAY_MIN, Variable


class Role(Enum):
    STATION = auto()
    START = auto()
    DATE = auto()
    ELAPSED = auto()
    TIME = auto()
    YEAR = auto()
    MONTH = auto()
    DAY = auto()
    MINUTE = auto()
    DURATION = auto()
    STORM = auto()
    FLAG = auto()


TIME_ROLES = (Role.DATE, Role.TIME, Role.YEAR, Role.MONTH, Role.DAY, Role.ELAPSED, Role.START)
HOURS = r"h|hs|hrs?|horas?|hours?"
MINUTES = r"min|mins|minutos?|minutes?"
YEAR = r"anos?|anio|anho|a o|agno|year|yr"
STORM = r"storm|tormenta|aguacero|tempestade|evento"
TIPS = r"tips?|pulsos?|pulses?|basculaciones|basculadas|vuelcos|volteos"
_ROLES = {
    Role.STATION: r"((id|cod|codigo|clave|nombre) ?(de |da |de la )?)?(station|estaci ?o?n|estacao|posto|site)"
    r"( ?(id|code|no|codigo))?|c ?o?digo|clave|id",
    Role.START: r"start( time)?|((fecha|data|hora) )+(de )?inici(o|al)|inicio|desde",
    Role.DATE: r"(date|fecha|data|dia y hora|dia hora|datetime|timestamp|fechahora|datahora)\b.*",
    Role.ELAPSED: rf"(elapsed|time|tiempo|tempo|t)( acum\w*| transcurrido| time)? ({HOURS}|{MINUTES})",
    Role.TIME: r"(time|tiempo|horas?|hour|horario|hr|hh mm)( (utc|gmt|local|hh|h|hrs?|de lectura|of reading)\b.*)?"
    r"|end( time)?|hora (de )?(fin|final|fim|termino)|fin|fim|hasta|clock",
    Role.YEAR: rf"(water |hydrological )?({YEAR})( hidrologico)?|yyyy|aaaa",
    Role.MONTH: r"month|mes|meses|m s",
    Role.DAY: r"day|dias?|d a",
    Role.MINUTE: r"minute|minutos?",
    Role.DURATION: r"(duration|duracion|duracao)( \w+)?",
    Role.STORM: rf"((no|n|num|numero) (de )?)?({STORM})( (id|no|n))?",
    Role.FLAG: r"flag",
}
_VARIABLES = {
    Variable.PEAK_FLOW: r"peaks?|picos?|qmax\w*|qp",
    Variable.RAIN: r"rain(fall)?|lluvias?|chuvas?|prec(ip\w*)?|prcp|pp(max)?\d*h?|ppt|pmax\w*|p24\w*|depth (mm|in)"
    r"|lamina|pluvio\w+|intensi(ty|ties|dad|dades|dade)|^p(?= mm| max|$)|^i(?= mm h)"
    r"|(cumulative|acumulad[ao]|parcial) (mm|in)",
    Variable.DISCHARGE: r"discharges?|flows?|streamflow|gastos?|caudal(es)?|vaz ?(ao|o|oes)|descargas?|^q",
    Variable.STAGE: r"stages?|level|lvl|nivel(es)?|n vel|niveis|escala|cotas?|ga[u]?ge height|tirante|altura|limni\w+"
    r"|(water|surface) elevation|elevacion del agua|^[hw](?= c?m| ft|$)",
}
_OTHER_QUANTITIES = (
    r"temp|temperatur\w+|tmax|tmin|tmed\w*|evap\w*|hum|humedad|humidity|umidade|presion|pressao|pressure|viento|vento"
    r"|wind|radiaci\w+|radiation|radiacao|bateria|battery|nieve|snow|brillo|insolac\w+|soil|suelo|sedimentos?"
)
_NOT_THE_VALUE = (
    r"\d?sigma|code|codigo|flag|bandera|status|estado|calidad|quality|uncertainty|incertidumbre|incerteza|error|sd|std"
    r"|consistencia|aprobacion|solido|tipo|type|(n|no|num|numero) (de )?dias|dias (de|con|com)|rainy? days|minim\w+"
)
_SPANISH_OR_PORTUGUESE = (
    r"lluvias?|chuvas?|precipitac\w+|pp|lamina|gastos?|caudal(es)?|vaz ?\w+|descargas?|nive\w+|escala|cotas?"
    r"|tirante|altura|picos?|intensidad\w*|pluvio\w+"
)
_UNITS = {
    "0.1 mm": r"(0 1|1 10|decimas?( de)?|decimos( de)?|tenths( of)?) (mm|milimetros?)",
    "m3/min": r"m ?3 min(uto)?",
    "m3/h": r"m ?3 (h|hr|hora|hour)",
    "m3/d": r"m ?3 (d|dia|day)",
    "l/min": r"(l|lts?|litros) min(uto)?|lpm",
    "l/h": r"(l|lts?|litros) (h|hr|hora)",
    "mm/h": r"mm ?(h|hr|hora|hour)",
    "in/h": r"(in|pulg) (h|hr)",
    "m3/s": r"m ?3 ?(s|seg|sec)|m3|cms|cumecs|mcs|m s(eg)?$",
    "ft3/s": r"cfs|ft ?3 ?s|pies3 s",
    "l/s": r"l ?s|lps|lts? (s|seg)|l seg",
    "mm": r"mms?|milimetros|millimet(er|re)s",
    "cm": r"cms?|centimetros",
    "in": r"in$|in(?= tot)|inch(es)?|pulg(adas)?",
    "ft": r"ft|feet|pies",
    "m": r"m|mts?|metros|met(er|re)s|msnm",
    "volume": r"hm3|mm3|mmc|dam3|miles de m3|millones de m3|m ?3 (mes|month|ano|year|s km2)|l s km2",
}
SCALES = {
    "mm": {"mm": 1.0, "0.1 mm": 0.1, "cm": 10.0, "in": 25.4, "mm/h": 1.0, "in/h": 25.4},
    "m": {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": FOOT_M},
    "m3/s": {
        "m3/s": 1.0,
        "m3/min": 1 / 60,
        "m3/h": 1 / 3600,
        "m3/d": 1 / 86400,
        "l/s": 0.001,
        "l/min": 0.001 / 60,
        "l/h": 0.001 / 3600,
        "ft3/s": CUBIC_FOOT_M3,
    },
}
"""For each SI unit, the factors from the units that files use."""
_SUMMARIES = (
    r"(sub)?tot(al|ales|ais|als)?|sum|suma|soma|acum(ulad[ao])?|prom(edios?)?|medi[ao]s?|med|mean|average|avg|median[a]?"
    r"|max(im[aou]\w?)?|min(im[aou]\w?)?|desv\w*|std|sd|cv|varian[zc]\w+|coef\w*|skew\w*|an+ual|n|count|normal"
)
_DURATION = re.compile(
    rf"(?<![\d.,])(\d+(?:[.,]\d+)?)[\s_-]*(?:({HOURS})|(d|d[ií]as?|days?)|{MINUTES}|m|['’])(?![a-z\d])"
)


def says(pattern: str, words: str) -> bool:
    return bool(re.search(rf"\b(?:{pattern})\b", words))


@lru_cache(maxsize=10_000)
def role_of(words: str) -> Role | None:
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, words)), None)


def roles_of(headings: Sequence[str]) -> dict[Role, int]:
    """The first column of each role; for the station, a column of codes before one of names."""
    roles = {role: n for n, words in reversed(list(enumerate(headings))) if (role := role_of(words))}
    stations = [n for n, words in enumerate(headings) if role_of(words) is Role.STATION and words != "id"]
    if stations:
        roles[Role.STATION] = next((n for n in stations if says(r"id|cod\w*|clave", headings[n])), stations[0])
    return roles


def variable_of(words: str) -> Variable | None:
    if says(_NOT_THE_VALUE, words) or is_other_quantity(words):
        return None
    variable = next((variable for variable, pattern in _VARIABLES.items() if says(pattern, words)), None)
    return Variable.RAIN if variable is Variable.STAGE and re.fullmatch("altura( de agua)? mm", words) else variable


def variables_in(words: str) -> set[Variable]:
    """For titles, which say more than a heading does."""
    found = {variable for variable, pattern in _VARIABLES.items() if says(pattern, words)}
    if Variable.PEAK_FLOW in found:
        found.discard(Variable.DISCHARGE)
    if says("altura|nivel del mar|escala de", words) and len(found) > 1:
        found.discard(Variable.STAGE)
    return found


def is_other_quantity(words: str) -> bool:
    return says(_OTHER_QUANTITIES, words)


def is_about_values(words: str) -> bool:
    """Whether a heading is that of flags, errors or counts."""
    return says(_NOT_THE_VALUE, words)


def unit_of(words: str, among: Collection[str] = _UNITS) -> str | None:
    if says(_UNITS["volume"], words):
        return "volume"
    return next((unit for unit, pattern in _UNITS.items() if unit in among and says(pattern, words)), None)


def duration_of(text: str) -> float | None:
    """Minutes in a heading as it is written, such as `5 min`, `P24h` or `1,5 horas`."""
    found = _DURATION.search(text.lower())
    return float(found[1].replace(",", ".")) * (60 if found[2] else DAY_MIN if found[3] else 1) if found else None


def is_metric_language(words: str) -> bool:
    """Whether the heading is in a language whose hydrologists do not measure in feet and inches."""
    return says(_SPANISH_OR_PORTUGUESE, words)


def is_maximum(words: str) -> bool:
    return says(r"max|m ?a?xim\w+|p+max\w*|qmax\w*|p24\w*", words)


def is_cumulative(words: str) -> bool:
    return says(r"acum\w*|accum\w*|cumul\w*|cum|counter|contador", words)


def is_intensity(words: str) -> bool:
    return says(r"intensi\w+|rate|tasa|taxa", words)


def is_summary(words: str) -> bool:
    """Whether a row or column of this name holds statistics of the table and not observations."""
    return bool(re.match(rf"(?:{_SUMMARIES})\b", words))
