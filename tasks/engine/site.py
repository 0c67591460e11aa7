"""Putting the pages of a snapshot under `published/`."""

import json

from aguacero.files import write_atomically
from aguacero.project.folder import Folder
from data_lake.manifest import Snapshot
from data_lake.parts import read_parts


def write_site(folder: Folder, snapshot: Snapshot) -> None:
    """Each file is replaced whole, and the index last. Of what is no longer published, only our own files go."""
    listing = folder.published / ".files.json"
    try:
        before = set(json.loads(listing.read_bytes()))
    except (OSError, ValueError):
        before = set()
    written = set()
    for part in snapshot.parts("pages"):
        for page in read_parts(folder.lake, "pages", [part]).itertuples():
            path = folder.published / page.path
            if not path.exists() or path.read_bytes() != page.content:
                write_atomically(path, page.content)
            written.add(page.path)
    for name in before - written:
        if (path := (folder.published / name).resolve()).is_relative_to(folder.published.resolve()):
            path.unlink(missing_ok=True)
    write_atomically(listing, json.dumps(sorted(written)).encode())
