"""Read each archived file into values, refusals and station headers."""

from collections.abc import Iterator
from dataclasses import asdict, replace

import pandas as pd

from aguacero.project.decisions.records import Withdrawal
from aguacero.project.settings import Settings
from aguacero.readers import FileResult, read_bytes
from aguacero.vocabulary import Variable
from data_lake.archive import raw_path
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context

READING_SETTINGS = ("utc_offset", "rain_day", "reading", "stations", "files")


def plan(context: Context) -> Iterator[Work]:
    project = context.project
    settings = Settings(**{name: getattr(project.settings, name) for name in READING_SETTINGS})
    for subject, arrival in context.versions.items():
        options = bind(
            read,
            source_file=arrival.source_file,
            sha256=arrival.sha256,
            settings=settings,
            withdrawals=project.decisions.withdrawals,
        )
        yield Work(subject, [], options, is_station=False)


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
        "values_read": result.values_read,
        "values_refused": len(result.refusals),
        "assumptions": "\n".join(result.assumptions) or None,
        "clocks": ",".join(sorted(result.clocks)),
    }
    lake.write("file_reports", pd.DataFrame([report]))
    values = result.record.assign(source_file=result.source_file)
    is_rain = values["variable"].isin([Variable.RAIN, Variable.RAIN_MAXIMUM])
    lake.write("rain_readings", values[is_rain])
    lake.write("river_readings", values[~is_rain])
    lake.write("refused_values", result.refusals.assign(**origin))
    lake.write("headers", pd.DataFrame([asdict(station) for station in result.stations]))
    for table, rows in result.attachments.items():
        lake.write(table, rows.assign(source_file=result.source_file))
