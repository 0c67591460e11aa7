"""A station's report: first what the reader came for, then the evidence."""

from collections.abc import Iterator

import pandas as pd

from aguacero.reports import formats
from aguacero.reports.blocks import Block, Callout, Document
from aguacero.reports.sections import design_rain, findings, floods, rain_record, river
from aguacero.reports.sections.base import Station

SECTIONS = (design_rain, floods, rain_record, river, findings)
TABLES = tuple(dict.fromkeys(["stations", *(table for section in SECTIONS for table in section.TABLES)]))


def station_report(station: Station, path: str) -> Document:
    info = station.info
    blocks: list[Block] = [
        Callout([info.note] if pd.notna(info.note) else [], plain=True),
        Callout(station.messages("stage_failed", "suite_failed")),
        *(block for section in SECTIONS for block in section.blocks(station)),
    ]
    title = formats.text(info.name) or f"{station.say('station')} {info.station_id}"
    return Document(title, [(station.say(key), value) for key, value in _facts(station)], blocks, path)


def _facts(station: Station) -> Iterator[tuple[str, str]]:
    info = station.info
    yield "code", info.station_id
    yield (
        "position",
        f"{info.latitude:.4f}°, {info.longitude:.4f}°" if pd.notna(info.latitude) else station.say("no_position"),
    )
    if pd.notna(info.elevation_m):
        yield "elevation", f"{formats.number(info.elevation_m, 0)} m"
    if pd.notna(info.area_km2):
        yield "area", f"{formats.significant(info.area_km2)} km²"
    if pd.notna(info.region):
        yield "region", info.region
    yield "year_start", station.site.months[info.year_start_month - 1]
