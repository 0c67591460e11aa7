"""The `key: value` lines above an agency's table, and the station that they describe."""

import math
import re
from collections.abc import Iterable

from aguacero.decoding import fold
from aguacero.project.stations import RANGES, StationInfo
from aguacero.readers.numbers import parse_number


class Header:
    """Values by their folded keys."""

    def __init__(self, lines: Iterable[str]) -> None:
        pairs = (line.partition(":") for line in lines if ":" in line)
        self.values = {fold(key): value.strip(' \t;,"') for key, _, value in reversed(list(pairs))}

    def get(self, pattern: str) -> str | None:
        """The value of the first key that matches. Patterns allow for accents that a re-save destroyed."""
        matches = (value for key, value in reversed(self.values.items()) if re.fullmatch(pattern, key))
        return next(filter(None, matches), None)


def leading_number(text: str | None, decimal: str | None = None) -> float | None:
    """The number with which a value like `1,411 msnm` begins."""
    found = re.match(r"\s*[+-]?[\d.,]+", text or "")
    if not found:
        return None
    cell = found[0].strip()
    value = parse_number(cell, decimal or ("," if "," in cell else "."))
    return None if math.isnan(value) else value


def station_info(
    station_id: str,
    name: str | None = None,
    latitude: float | None = None,
    longitude: float | None = None,
    elevation_m: float | None = None,
) -> StationInfo:
    """A description without the coordinates that are placeholders or cannot be."""

    def within(column: str, value: float | None) -> bool:
        return value is not None and RANGES[column][0] <= value <= RANGES[column][1]

    if not (within("latitude", latitude) and within("longitude", longitude)) or latitude == longitude == 0:
        latitude = longitude = None
    return StationInfo(
        station_id, name or None, latitude, longitude, elevation_m if within("elevation_m", elevation_m) else None
    )
