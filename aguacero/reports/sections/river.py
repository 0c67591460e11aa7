"""The river part of a station's report: its ratings, then its flows."""

from collections.abc import Iterator

from aguacero.reports.blocks import Block
from aguacero.reports.sections import river_flows, river_ratings
from aguacero.reports.sections.base import Station

TABLES = (*river_ratings.TABLES, *river_flows.TABLES)


def blocks(station: Station) -> Iterator[Block]:
    yield from river_ratings.blocks(station)
    yield from river_flows.blocks(station)
