"""Headings that are themselves values: months, days, hours, years or durations across the table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from aguacero.decoding import fold
from aguacero.readers.dates import MONTHS
from aguacero.readers.tables.headings import HOURS, Role, duration_of, roles_of, variable_of
from aguacero.vocabulary import DAY_MIN, Variable

FEWEST_MONTHS = 3
FEWEST_DAYS = 28
MONTH_INITIALS = ("efmamjjasond", "jfmamjjasond")
NAMED_DURATIONS = {"day": DAY_MIN, "dia": DAY_MIN, "hour": 60, "hora": 60, "tmin": 10, "min": 1}
_CLOCK = re.compile(
    rf"(?:[a-z ]+ )?(\d\d?)(?: ?h? ?([0-5]\d)(?: 00)?(?: ?(?:{HOURS}))?| ?(?:{HOURS})"
    r"|(?= ?[ap] ?m$))( ?[ap] ?m)?(?: c?m| mm)?"
)


@dataclass(frozen=True)
class Axis:
    """What runs across, and the cell that each of its columns gives to a long table."""

    role: Role
    cells: dict[int, str]


def axis_of(headings: Sequence[str]) -> Axis | None:
    words = [fold(heading) for heading in headings]
    roles = set(roles_of(words))
    numbers = {
        n: int(found[1]) for n, w in enumerate(words) if (found := re.fullmatch(r"(?:d|dia|day|h)? ?(\d{1,4})", w))
    }
    counted = {n: str(number) for n, number in numbers.items()}
    is_count = all(b == a + 1 for a, b in pairwise(numbers.values()))
    first, is_dated = next(iter(numbers.values()), None), bool(roles & {Role.DATE, Role.DAY})
    if months := _months(words):
        return Axis(Role.MONTH, months)
    if is_count and first == 1 and FEWEST_DAYS <= len(numbers) <= 31:
        return Axis(Role.DAY, counted)
    if is_count and first in (0, 1) and len(numbers) == 24 and is_dated:
        return Axis(Role.TIME, counted)
    if is_count and first == 1 and len(numbers) == 12 and Role.DATE not in roles:
        return Axis(Role.MONTH, counted)
    years = {n: w[:4] for n, w in enumerate(words) if re.fullmatch(r"(18|19|20)\d\d( \d\d| \d{4})?", w)}
    if (
        len(years) >= 2
        and roles & {Role.MONTH, Role.DAY, Role.STATION, Role.DURATION}
        and not roles & {Role.DATE, Role.YEAR}
    ):
        return Axis(Role.YEAR, years)
    clocks = {n: f"{c[1]}:{c[2] or '00'}{c[3] or ''}" for n, w in enumerate(words) if (c := _CLOCK.fullmatch(w))}
    clocks = {n: clock for n, clock in clocks.items() if not _is_rain_of_a_duration(headings[n])}
    if len(set(clocks.values())) == len(clocks) >= 2 and Role.TIME not in roles and is_dated and not _is_yearly(roles):
        return Axis(Role.TIME, clocks)
    return _durations(headings, words, roles)


def _is_rain_of_a_duration(heading: str) -> bool:
    """`Lluvia 6 h` is six hours of rain, where `Nivel 6 h` is read at six."""
    return variable_of(fold(heading)) is Variable.RAIN and duration_of(heading) is not None


def _is_yearly(roles: set[Role]) -> bool:
    return Role.YEAR in roles and Role.MONTH not in roles


def _months(words: list[str]) -> dict[int, str]:
    """At least a season of months in their order; other names are stations that happen to begin like one."""
    initials = "".join(word if len(word) == 1 else "?" for word in words)
    for letters in MONTH_INITIALS:
        if letters in initials:
            return {initials.index(letters) + n: str(n + 1) for n in range(12)}
    named = {n: [MONTHS[token] for token in w.split() if token in MONTHS] for n, w in enumerate(words)}
    months = {n: found[0] for n, found in named.items() if len(found) == 1 and not re.search(r"\d\d", words[n])}
    steps = [b == a % 12 + 1 for a, b in pairwise(months.values())]
    in_order = (
        len(months) >= FEWEST_MONTHS
        and len(set(months.values())) == len(months)
        and sum(steps) >= len(steps) - 2
        and any(steps)
    )
    return {n: str(month) for n, month in months.items()} if in_order else {}


def _durations(headings: Sequence[str], words: list[str], roles: set[Role]) -> Axis | None:
    """Cells are minutes with their unit, or bare numbers whose unit is still to be found."""
    if (
        (Role.MONTH in roles and Role.DAY in roles)
        or Role.DURATION in roles
        or (Role.DATE in roles and Role.YEAR not in roles)
    ):
        return None
    others = [n for n, w in enumerate(words) if w and not roles_of([w]).keys() & {Role.YEAR, Role.STATION}]
    if Role.YEAR in roles and len(others) >= 2 and all(words[n] in NAMED_DURATIONS for n in others):
        return Axis(Role.DURATION, {n: f"{NAMED_DURATIONS[words[n]]} min" for n in others})
    stated = {n: f"{minutes:g} min" for n in others if (minutes := duration_of(headings[n]))}
    if len(set(stated.values())) == len(stated) >= 2:
        return Axis(Role.DURATION, stated)
    bare = {n: headings[n].replace(",", ".") for n in others if re.fullmatch(r"[1-9]\d{0,3}|\d[.,]\d+", headings[n])}
    lengths = [float(cell) for cell in bare.values()]
    is_usual = all(length <= 24 or length % 5 == 0 or length % 12 == 0 for length in lengths)
    if len(bare) >= 2 and is_usual and lengths[0] <= 60 and all(a < b for a, b in pairwise(lengths)):
        return Axis(Role.DURATION, bare)
    return None
