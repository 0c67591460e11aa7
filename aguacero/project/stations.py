"""What is known about a station."""

import re
from dataclasses import asdict, dataclass, replace

RANGES = {"latitude": (-90, 90), "longitude": (-180, 180), "elevation_m": (-500, 9000), "area_km2": (0, 1e7)}

_ANGLE = re.compile(
    r"(?P<sign>[-+]?)\s*(?P<degrees>\d+(?:\.\d+)?)(?:[^\w.]+(?P<minutes>\d+(?:\.\d+)?))?"
    r"(?:[^\w.]+(?P<seconds>\d+(?:\.\d+)?))?[^\w.]*(?P<side>[NSEWO]?)\W*"
)


@dataclass(frozen=True)
class StationInfo:
    station_id: str
    name: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float | None = None
    area_km2: float | None = None
    region: str | None = None
    note: str | None = None

    @property
    def is_at_zero(self) -> bool:
        """0, 0 is in the ocean: it is what a register has for a place that it does not know."""
        return self.latitude == self.longitude == 0

    def overlaid_with(self, other: "StationInfo") -> "StationInfo":
        """This description, except where `other` says something."""
        if other.is_at_zero and self.latitude is not None:
            other = replace(other, latitude=None, longitude=None)
        return replace(self, **{key: value for key, value in asdict(other).items() if value is not None})


def degrees(text: str | None) -> float | None:
    """An angle in decimal degrees or in degrees, minutes and seconds; south and west are negative."""
    found = _ANGLE.fullmatch((text or "").strip().upper().translate(str.maketrans(",−º", ".-°")))
    if not found:
        return None
    whole, minutes, seconds = (float(found[part] or 0) for part in ("degrees", "minutes", "seconds"))
    if max(minutes, seconds) > 60:
        return None
    angle = whole + minutes / 60 + seconds / 3600
    return -angle if found["sign"] == "-" or found["side"] in ("S", "W", "O") else angle
