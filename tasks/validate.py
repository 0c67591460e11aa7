"""Merge the revisions of a station's values, test them against the suites, and apply the user's rulings."""

from collections.abc import Iterator

import pandas as pd

from aguacero.notes import Finding, Note
from aguacero.project.decisions import ValueDecision
from aguacero.project.settings import Checks
from aguacero.revisions import revise
from aguacero.vocabulary import Support, Variable
from data_lake.parts import read_parts
from expectations.flagging import apply_decisions, flag_values
from expectations.suites import Suite
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context
from tasks.guards import record_results
from tasks.ingest import versions

TABLES = {
    Variable.RAIN: ("rain", "depth_mm"),
    Variable.RAIN_MAXIMUM: ("reported_maxima", "depth_mm"),
    Variable.STAGE: ("stage", "stage_m"),
    Variable.DISCHARGE: ("reported_discharge", "discharge_m3s"),
    Variable.GAUGING: ("gaugings", "discharge_m3s"),
    Variable.PEAK_FLOW: ("reported_peaks", "peak_m3s"),
}
"""For each variable: its table, which is also its suite, and the column of its value."""
STATISTICS = {
    Support.INSTANT: "instant",
    Support.DAY: "daily_mean",
    Support.MONTH: "monthly_mean",
    Support.YEAR: "annual_mean",
}


def plan(context: Context) -> Iterator[Work]:
    arrivals, project = versions(context.arrivals), context.project
    for station_id in context.snapshot.stations("readings"):
        parts = context.snapshot.at(station_id, "readings")
        runs = sorted({arrivals[part.subject].run_id for part in parts})
        options = bind(
            validate,
            versions=[(runs.index(arrivals[p.subject].run_id), arrivals[p.subject].sha256) for p in parts],
            suites={table: context.suites[table] for table, _ in TABLES.values()},
            checks=project.settings.checks,
            decisions=project.decisions.at(station_id).values,
        )
        yield Work(station_id, parts, options)


def validate(
    lake: Workspace,
    versions: list[tuple[int, str]],
    suites: dict[str, Suite],
    checks: Checks,
    decisions: tuple[ValueDecision, ...],
) -> None:
    copies = _copies(lake, versions)
    for variable, (table, column) in TABLES.items():
        revised = revise(copies[copies["variable"] == variable], variable)
        values = revised.values.assign(**{column: revised.values["value"]}, time=revised.values["start_time"])
        flags, ruled, rulings = apply_decisions(values, [d for d in decisions if d.variable == variable])
        flagged = flag_values(values.assign(flag=flags), variable, suites[table], checks, ruled)
        statistic = values["support"].map(STATISTICS) if table in ("stage", "reported_discharge") else None
        lake.write(table, values.assign(flag=flagged.flags, statistic=statistic))
        lake.write("conflicts", revised.conflicts)
        lake.report(*rulings, *flagged.findings, *_conflict_findings(variable, revised.conflicts))
        record_results(lake, flagged.results)


def _copies(lake: Workspace, versions: list[tuple[int, str]]) -> pd.DataFrame:
    """Every copy of every value, with what decides between them."""
    by_hash = sorted(sha256 for _, sha256 in versions)
    frames = []
    for part, (arrival, sha256) in zip(lake.parts, versions, strict=True):
        rows = read_parts(lake.lake, "readings", [part])
        reaches = rows.groupby("source_file")["end_time"].transform("max")
        frames.append(rows.assign(arrival=arrival, reaches=reaches, sha256=by_hash.index(sha256)))
    return pd.concat(frames, ignore_index=True)


def _conflict_findings(variable: Variable, conflicts: pd.DataFrame) -> Iterator[Finding]:
    for (lost, kept, corrected), rows in conflicts.groupby(["source_file", "kept_file", "corrected"]):
        key = "finding.agency_corrections" if corrected else "finding.conflicting_copies"
        note = Note(key, count=len(rows), lost=lost, kept=kept)
        yield Finding(
            variable, "info" if corrected else "warning", note, rows["start_time"].min(), rows["end_time"].max()
        )
