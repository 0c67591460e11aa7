"""One hash of all that a run starts from."""

from aguacero.project.folder import Project
from data_lake.archive import sha256_of
from data_lake.manifest import Manifest
from expectations.suites import Suite, load_suites
from tasks.engine.inbox import Inbox, scan
from tasks.engine.version import code_version, digest


def fingerprint(project: Project, suites: dict[str, Suite], inbox: Inbox) -> str:
    written = (project.settings, project.decisions, project.stations, project.basin_files, project.findings, suites)
    terrain = project.folder.root / project.settings.storms.terrain
    relief = sha256_of(terrain) if terrain.is_file() else None
    return digest(code_version(), written, relief, inbox.hashes, inbox.refused, inbox.waiting)


def is_changed(project: Project, manifest: Manifest) -> bool:
    """Whether files, settings or Aguacero itself differ from what that run started from."""
    folder = project.folder
    return manifest.fingerprint != fingerprint(project, load_suites(folder.suites), scan(folder, project.settings))
