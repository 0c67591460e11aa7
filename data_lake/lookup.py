"""One station's products, straight from its parts, for commands that must answer at once."""

import difflib
from pathlib import Path

import pandas as pd

from aguacero.errors import AguaceroError, UsageError
from data_lake.manifest import Snapshot, require_manifest
from data_lake.parts import read_parts


def require_station(snapshot: Snapshot, station_id: str) -> None:
    known = snapshot.stations("stations")
    if station_id not in known:
        close = difflib.get_close_matches(station_id, known, n=3, cutoff=0.5)
        hint = f"The nearest ids are {', '.join(close)}." if close else "The view 'stations' lists them."
        raise UsageError(f"There is no station '{station_id}'. {hint}")


def adopted_idf(lake: Path, station_id: str) -> pd.DataFrame:
    """The adopted rows of a station's IDF table; if it has none, the error says why."""
    snapshot = Snapshot(require_manifest(lake).parts)
    require_station(snapshot, station_id)
    idf = read_parts(lake, "idf", snapshot.at(station_id, "idf"))
    if idf.empty:
        findings = read_parts(lake, "findings", snapshot.at(station_id, "findings"))
        reasons = findings.loc[(findings["variable"] == "idf") | (findings["rule"] == "stage_failed"), "message"]
        raise AguaceroError(f"Station {station_id} has no IDF table. {' '.join(reasons) or 'It has no rain record.'}")
    return idf[idf["adopted"]]
