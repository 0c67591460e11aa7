"""Write the index, and the scripts and styles that all pages share."""

from collections.abc import Iterator

from aguacero.reports.blocks import Document
from aguacero.reports.failures import document_or_notice
from aguacero.reports.html import assets
from aguacero.reports.index import INDEX_PATH, TABLES, index_report
from aguacero.reports.site import Site
from tasks.design_storms.files import publish
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context
from tasks.publishing.failures import publish_document


def plan(context: Context) -> Iterator[Work]:
    site = Site.of(context.project.settings)
    yield Work("assets", [], bind(write_assets), is_station=False)
    files = [part for part in context.snapshot.parts("pages") if part.station_id is None]
    yield Work("index", context.snapshot.parts(*TABLES) + files, bind(write_index, site=site), is_station=False)


def write_assets(lake: Workspace) -> None:
    publish(lake, assets())


def write_index(lake: Workspace, site: Site) -> None:
    def report() -> Document:
        tables = {table: lake.read(table, columns) for table, columns in TABLES.items()}
        return index_report(tables, sorted(lake.read("pages", ["path"])["path"]), site)

    publish_document(lake, document_or_notice(site.heading, INDEX_PATH, report), site)
