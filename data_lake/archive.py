"""The raw archive: every version of every file, by hash, and the ledger of when each arrived."""

import hashlib
import json
import shutil
from dataclasses import asdict, dataclass
from pathlib import Path

from aguacero.errors import AguaceroError
from aguacero.files import move_into_place, scratch_beside, write_atomically


@dataclass(frozen=True)
class Arrival:
    source_file: str
    sha256: str
    run_id: int
    """The run in which this content arrived; among copies of an observation the later arrival wins."""


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def raw_path(lake: Path, sha256: str) -> Path:
    return lake / "archive" / sha256[:2] / sha256


def store_raw(lake: Path, path: Path, sha256: str) -> bool:
    """Copy a file into the archive. False if it no longer has that hash, being written to."""
    target = raw_path(lake, sha256)
    if target.exists():
        return True
    scratch = scratch_beside(target)
    try:
        shutil.copyfile(path, scratch)
        if whole := sha256_of(scratch) == sha256:
            move_into_place(scratch, target)
        return whole
    finally:
        scratch.unlink(missing_ok=True)


def read_arrivals(lake: Path) -> list[Arrival]:
    path = _ledger(lake)
    try:
        return [Arrival(**entry) for entry in json.loads(path.read_bytes())] if path.exists() else []
    except (ValueError, TypeError) as error:
        raise AguaceroError(f"{path} is damaged ({error}). Restore it from a backup.") from None


def record_arrivals(lake: Path, files: dict[str, str], run_id: int) -> list[Arrival]:
    """Add the inbox's new contents, given as hashes by path, and return the whole ledger."""
    arrivals = read_arrivals(lake)
    latest = {arrival.source_file: arrival.sha256 for arrival in arrivals}
    first_seen = {arrival.sha256: arrival.run_id for arrival in reversed(arrivals)}
    # A file that was only moved or renamed does not become newer than its own corrections.
    new = [
        Arrival(name, sha256, run_id if name in latest else first_seen.get(sha256, run_id))
        for name, sha256 in sorted(files.items())
        if latest.get(name) != sha256
    ]
    if new:
        write_atomically(_ledger(lake), json.dumps([asdict(a) for a in arrivals + new], indent=0).encode())
    return arrivals + new


def _ledger(lake: Path) -> Path:
    return lake / "archive" / "arrivals.json"
