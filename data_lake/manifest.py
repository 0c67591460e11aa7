"""A manifest lists every part of every table. Writing one is what makes a run's work visible."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path

from aguacero.errors import AguaceroError, UsageError
from aguacero.files import write_atomically

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Part:
    """An immutable Parquet file, and the stage and subject whose work it is."""

    table: str
    station_id: str | None
    path: str
    """Below the lake's folder."""
    sha256: str
    rows: int
    stage: str
    subject: str


@dataclass(frozen=True)
class Failure:
    stage: str
    subject: str
    message: str


class Snapshot:
    """A set of parts, indexed by table and station."""

    def __init__(self, parts: Iterable[Part] = ()) -> None:
        self.all: list[Part] = []
        self._by_table: dict[str, dict[str | None, list[Part]]] = defaultdict(dict)
        self.add(parts)

    def add(self, parts: Iterable[Part]) -> None:
        for part in parts:
            self.all.append(part)
            self._by_table[part.table].setdefault(part.station_id, []).append(part)

    def parts(self, *tables: str) -> list[Part]:
        return [part for table in tables for parts in self._by_table[table].values() for part in parts]

    def at(self, stations: str | Iterable[str], *tables: str) -> list[Part]:
        ids = [stations] if isinstance(stations, str) else list(stations)
        return [part for table in tables for one in ids for part in self._by_table[table].get(one, [])]

    def stations(self, *tables: str) -> list[str]:
        return sorted({one for table in tables for one in self._by_table[table] if one is not None})


@dataclass(frozen=True)
class Manifest:
    run_id: int
    design_run_id: int | None
    """The run that last built the design products."""
    fingerprint: str
    """Of everything that the run started from."""
    parts: list[Part] = field(repr=False)
    failures: list[Failure]
    format_version: int = FORMAT_VERSION

    def write(self, lake: Path) -> None:
        write_atomically(_path(lake, self.run_id), json.dumps(asdict(self), separators=(",", ":")).encode())


def latest_manifest(lake: Path) -> Manifest | None:
    run_ids = [int(path.stem) for path in (lake / "manifests").glob("*.json") if path.stem.isdigit()]
    return read_manifest(lake, max(run_ids)) if run_ids else None


def require_manifest(lake: Path, run_id: int | None = None) -> Manifest:
    """The manifest of a run, by default the last."""
    if run_id is not None and not _path(lake, run_id).exists():
        raise UsageError(f"There is no run {run_id}; the view 'runs' lists them.")
    manifest = latest_manifest(lake) if run_id is None else read_manifest(lake, run_id)
    if manifest is None:
        raise AguaceroError("The project has not been run yet: use 'aguacero run'.")
    return manifest


def read_manifest(lake: Path, run_id: int) -> Manifest:
    path = _path(lake, run_id)
    try:
        content = json.loads(path.read_bytes())
        if content["format_version"] > FORMAT_VERSION:
            raise AguaceroError(
                f"The lake has format version {content['format_version']}, and this Aguacero knows up to "
                f"{FORMAT_VERSION}. Upgrade Aguacero; the lake has not been touched."
            )
        parts, failures = [Part(**p) for p in content["parts"]], [Failure(**f) for f in content["failures"]]
        return Manifest(**(content | {"parts": parts, "failures": failures}))
    except (ValueError, KeyError, TypeError) as error:
        raise AguaceroError(f"{path} is damaged ({error}). Delete it and run again; no data is lost.") from None


def _path(lake: Path, run_id: int) -> Path:
    return lake / "manifests" / f"{run_id:06}.json"
