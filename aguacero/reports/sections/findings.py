"""Findings, decisions and source files."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from aguacero.reports import formats
from aguacero.reports.blocks import Block, Cell, Heading, Paragraph, Table
from aguacero.reports.sections.base import Station
from aguacero.reports.site import Site

TABLES = ("findings",)
SEVERITY_ORDER = {"error": 0, "warning": 1, "info": 2}


def blocks(station: Station) -> Iterator[Block]:
    yield Heading(station.say("findings"))
    if rows := [finding_cells(station.site, finding) for finding in by_severity(station["findings"]).itertuples()]:
        yield Table(
            [station.column("severity", "text"), station.column("date", "text"), station.column("finding", "prose")],
            rows,
        )
    else:
        yield Paragraph(station.say("no_findings"))
    yield Heading(station.say("sources"))
    sources = [[row.source_file, formats.number(row.count, 0)] for row in station["sources"].itertuples()]
    yield Table([station.column("file", "prose"), station.column("values")], sources)


def by_severity(findings: pd.DataFrame) -> pd.DataFrame:
    return findings.sort_values("severity", key=lambda severity: severity.map(SEVERITY_ORDER), kind="stable")


def finding_cells(site: Site, finding: Any) -> list[Cell | str]:
    lasts = (finding.end_time - finding.start_time) > pd.Timedelta(days=1)
    when = Cell(formats.day(finding.start_time), below=formats.day(finding.end_time) if lasts else "")
    return [Cell(site.say(f"term.{finding.severity}"), finding.severity), when, finding.message]
