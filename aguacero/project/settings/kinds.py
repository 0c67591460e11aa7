"""Kinds of value that several settings share."""

import re
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field


def _hours(value: object) -> object:
    if isinstance(value, str) and (clock := re.fullmatch(r"(?:UTC)?([+-]?)(\d\d?):(\d\d)", value)):
        return (int(clock[2]) + int(clock[3]) / 60) * (-1 if clock[1] == "-" else 1)
    return value


def _ascending(values: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(sorted(set(values)))


UtcOffset = Annotated[float, Field(ge=-12, le=14), BeforeValidator(_hours)]
Share = Annotated[float, Field(gt=0, le=1)]
Durations = Annotated[tuple[Annotated[int, Field(ge=1, le=43200)], ...], AfterValidator(_ascending)]
ReturnPeriods = Annotated[tuple[Annotated[float, Field(gt=1, le=10000)], ...], AfterValidator(_ascending)]
