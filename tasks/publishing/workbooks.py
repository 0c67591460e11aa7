"""Write a workbook for each station and one for the region, with the same tables as CSV."""

from collections.abc import Iterator

import pandas as pd

from aguacero.reports import downloads
from aguacero.reports.site import REGION_TABLES, Site, page_paths
from aguacero.reports.station import facts_of
from tasks.design_storms.files import publish
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context
from tasks.publishing.failures import report_failures


def plan(context: Context) -> Iterator[Work]:
    site, snapshot = Site.of(context.project.settings), context.snapshot
    if context.stations:
        parts = snapshot.parts(*downloads.OF_THE_REGION)
        yield Work(REGION_TABLES, parts, bind(write_region, site=site), is_station=False)
    for station_id, path in page_paths(context.stations).items():
        parts = snapshot.at(station_id, "stations", *downloads.OF_A_STATION)
        yield Work(station_id, parts, bind(write_station, stem=path.removesuffix(".html"), site=site))


def write_station(lake: Workspace, stem: str, site: Site) -> None:
    tables = {name: lake.own(name, columns.split()) for name, columns in downloads.OF_A_STATION.items()}
    info = next(lake.own("stations").itertuples())
    named = [
        (site.say(key), value) for key, value in (("name", info.name), ("term.info", info.note)) if pd.notna(value)
    ]
    _publish(lake, stem, tables, [*named, *facts_of(info, site)], site)


def write_region(lake: Workspace, site: Site) -> None:
    tables = {name: lake.read(name, columns.split()) for name, columns in downloads.OF_THE_REGION.items()}
    adopted = {name: rows[rows["adopted"]] for name, rows in tables.items() if "adopted" in rows}
    general = {"idf_equations": tables["idf_equations"].query("form == 'general'")}
    _publish(lake, REGION_TABLES, tables | adopted | general, [], site)


def _publish(lake: Workspace, stem: str, tables: downloads.Tables, facts: list[tuple[str, str]], site: Site) -> None:
    files, failures = downloads.files(stem, tables, facts, site)
    publish(lake, files)
    report_failures(lake, f"{stem}.xlsx", failures)
