"""What is known about a station, and `stations.csv`, where the user says it."""

import csv
import difflib
import io
import re
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path

from aguacero.decoding import decode, fold
from aguacero.errors import UsageError

RANGES = {"latitude": (-90, 90), "longitude": (-180, 180), "elevation_m": (-500, 9000), "area_km2": (0, 1e7)}

SYNONYMS = {
    "station_id": r"((id|cod|codigo|clave) (de |da )?)?(station|estacion|estacao|posto|site)( (id|code|no|codigo))?"
    r"|id|code|codigo|clave|codigoestacion|stationid",
    "name": r"(station )?name|(nombre|nome)( (de |da |de la )?(estacion|estacao))?",
    "latitude": r"lat(itude?)?( (deg|dd|grados|n|norte))?",
    "longitude": r"(lon|long|lng|longitude?)( (deg|dd|grados|e))?",
    "elevation_m": r"(elev(ation|acion|acao)?|alt(itude?|ura)?|cota|z)( (m|msnm|masl|m s n m))?",
    "area_km2": r"(drainage )?area( de (drenaje|drenagem|(la )?cuenca))?( km2)?",
    "region": r"region|regiao",
    "note": r"notes?|notas?|observaciones|observacoes|comentarios?",
}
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

    def overlaid_with(self, other: "StationInfo") -> "StationInfo":
        """This description, except where `other` says something."""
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
    words = [fold(heading) for heading in headings]
    columns = [next((c for c, p in SYNONYMS.items() if re.fullmatch(p, w)), w.replace(" ", "_")) for w in words]
    if columns.count("station_id") > 1:  # Beside a code, "Estación" holds the name.
        for n, word in enumerate(words):
            if word in ("station", "estacion", "estacao"):
                columns[n] = "" if "name" in columns else "name"
    if twice := next((column for column in known if columns.count(column) > 1), None):
        raise ValueError(f"two columns could be {twice}; rename one of them")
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
        if column not in ("latitude", "longitude") or (angle := degrees(cell)) is None:
            raise ValueError(f"{column} '{cell}' is not a decimal number") from None
        value = angle
    if not low <= value <= high:
        raise ValueError(f"{column} {cell} is not between {low:g} and {high:g}")
    return value
