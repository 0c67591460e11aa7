"""What is known about a station, and `stations.csv`, where the user says it."""

import csv
import difflib
import io
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path

from aguacero.decoding import decode, fold
from aguacero.errors import UsageError

RANGES = {"latitude": (-90, 90), "longitude": (-180, 180), "elevation_m": (-500, 9000), "area_km2": (0, 1e7)}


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

    def overlaid_with(self, other: "StationInfo") -> "StationInfo":
        """This description, except where `other` says something."""
        return replace(self, **{key: value for key, value in asdict(other).items() if value is not None})


def load_stations(path: Path) -> dict[str, StationInfo]:
    """The user's station list, however a spreadsheet saved it. An absent file is an empty list."""
    text = decode(path.read_bytes()) if path.exists() else ""
    rows = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=text.lstrip().partition("\n")[0].count))
    filled = ([cell.strip() for cell in row] for row in rows if any(map(str.strip, row)))
    stations: dict[str, StationInfo] = {}
    try:
        columns = _columns(next(filled, ["station_id"]))
        for row in filled:
            station = _station(columns, row)
            if stations.setdefault(station.station_id, station) != station:
                raise ValueError(f"station {station.station_id} is listed twice, with different values")
    except (ValueError, csv.Error) as error:
        raise UsageError(f"{path.name}, line {rows.line_num}: {error}") from None
    return stations


def _columns(headings: list[str]) -> list[str]:
    """Columns of the user's own are let be, but one that looks like a slip of ours is not."""
    known = [field.name for field in fields(StationInfo)]
    columns = [fold(heading).replace(" ", "_") for heading in headings]
    if "station_id" not in columns:
        raise ValueError(f"there is no station_id column; the columns are {','.join(known)}")
    for column in set(columns) - set(known):
        if meant := difflib.get_close_matches(column, set(known) - set(columns), n=1, cutoff=0.54):
            raise ValueError(f"unknown column '{column}'; the nearest valid one is '{meant[0]}'")
    return columns


def _station(columns: list[str], row: list[str]) -> StationInfo:
    if any(row[len(columns) :]):
        raise ValueError("more cells than headings; put quotes round a name or number that holds a comma")
    cells = {column: cell for column, cell in zip(columns, row, strict=False) if cell}
    if "station_id" not in cells:
        raise ValueError("station_id is empty")
    if ("latitude" in cells) != ("longitude" in cells):
        raise ValueError("give both latitude and longitude, or neither")
    numbers = {column: _number(column, cells[column]) for column in RANGES if column in cells}
    return StationInfo(
        cells["station_id"], cells.get("name"), region=cells.get("region"), note=cells.get("note"), **numbers
    )


def _number(column: str, cell: str) -> float:
    low, high = RANGES[column]
    try:
        value = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        raise ValueError(f"{column} '{cell}' is not a decimal number") from None
    if not low <= value <= high:
        raise ValueError(f"{column} {cell} is not between {low:g} and {high:g}")
    return value
