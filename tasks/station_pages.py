"""Write a page for each station."""

from collections.abc import Iterator

import pandas as pd

from aguacero.reports.html import render_page
from aguacero.reports.sections.base import Station
from aguacero.reports.site import Site, page_paths
from aguacero.reports.station import TABLES, station_report
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context

SOURCES = ("rain", "reported_maxima", "stage", "gaugings", "reported_discharge", "reported_peaks")


def plan(context: Context) -> Iterator[Work]:
    site = Site.of(context.project.settings)
    for station_id, path in page_paths(context.stations).items():
        yield Work(
            station_id, context.snapshot.at(station_id, *TABLES, *SOURCES), bind(write_page, path=path, site=site)
        )


def write_page(lake: Workspace, path: str, site: Site) -> None:
    sources = pd.concat([lake.own(table, ["source_file"])["source_file"] for table in SOURCES]).value_counts()
    tables = {table: lake.own(table) for table in TABLES} | {"sources": sources.sort_index().reset_index()}
    page = render_page(station_report(Station(site, tables), path), site)
    lake.write("pages", pd.DataFrame({"path": [path], "content": [page]}))
