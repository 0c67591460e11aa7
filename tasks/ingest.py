"""Read each archived file into values, refusals and station headers."""

from collections.abc import Iterator
from dataclasses import asdict, replace

import pandas as pd

from aguacero.project.decisions import Withdrawal
from aguacero.project.settings import Settings
from aguacero.readers import FileResult, read_bytes
from data_lake.archive import Arrival, raw_path
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context

READING_SETTINGS = ("utc_offset", "rain_day", "reading", "stations", "files")


def plan(context: Context) -> Iterator[Work]:
    project = context.project
    settings = Settings(**{name: getattr(project.settings, name) for name in READING_SETTINGS})
    for subject, arrival in versions(context.arrivals).items():
        options = bind(
            read,
            source_file=arrival.source_file,
            sha256=arrival.sha256,
            settings=settings,
            withdrawals=project.decisions.withdrawals,
        )
        yield Work(subject, [], options, is_station=False)


def versions(arrivals: list[Arrival]) -> dict[str, Arrival]:
    """The last arrival of each version of each file, by the subject of its job."""
    return {f"{arrival.source_file} ({arrival.sha256[:12]})": arrival for arrival in arrivals}


def read(
    lake: Workspace, source_file: str, sha256: str, settings: Settings, withdrawals: tuple[Withdrawal, ...]
) -> None:
    for result in read_bytes(source_file, raw_path(lake.lake, sha256).read_bytes(), settings):
        hashes = (sha256, result.sha256 or sha256)
        if withdrawal := next((w for w in withdrawals if any(w.covers(result.source_file, h) for h in hashes)), None):
            result = result.without_content(f"Withdrawn: {withdrawal.reason}")
        _write(lake, replace(result, sha256=result.sha256 or sha256))


def _write(lake: Workspace, result: FileResult) -> None:
    origin = {"source_file": result.source_file, "sha256": result.sha256}
    report = origin | {
        "layout": result.layout,
        "status": result.status,
        "message": result.message,
        "values_read": len(result.values),
        "values_refused": len(result.refusals),
        "assumptions": "\n".join(result.assumptions) or None,
        "clocks": ",".join(sorted(result.clocks)),
    }
    lake.write("file_reports", pd.DataFrame([report]))
    lake.write("readings", result.values.assign(source_file=result.source_file))
    lake.write("refused_values", result.refusals.assign(**origin))
    lake.write("headers", pd.DataFrame([asdict(station) for station in result.stations]))
