"""The rain record, its consistency and its filling."""

from collections.abc import Iterator

from aguacero.reports import formats
from aguacero.reports.blocks import Block, Callout, Column, Figure, Heading, SideBySide, Table
from aguacero.reports.charts import rain
from aguacero.reports.sections.base import Station

TABLES = ("rain_daily", "rain_monthly", "rain_annual", "double_mass", "breaks", "fill_scores")


def blocks(station: Station) -> Iterator[Block]:
    say, site, days, months = station.say, station.site, station["rain_daily"], station["rain_monthly"]
    if station["rain_annual"].empty:
        return
    yield Heading(say("rain_record"))
    if len(months):
        yield Figure(rain.availability(site, months), say("availability"))
    if (days["depth_mm"] > 0).any():
        yield Figure(rain.daily_record(site, days), say("daily_rain"), f"{say('gaps_hint')} {say('zoom_hint')}")
    figures = [Figure(rain.annual_totals(site, station["rain_annual"]), say("annual_rain"), say("annual_hint"))]
    if months["depth_mm"].notna().any():
        figures.insert(
            0, Figure(rain.regime(site, months, station.info.year_start_month), say("regime"), say("regime_hint"))
        )
    yield SideBySide(figures)
    yield Heading(say("consistency"))
    yield SideBySide([_double_mass(station), _filling(station)])


def _double_mass(station: Station) -> list[Block]:
    say = station.say
    if len(station["double_mass"]) <= 2:
        return [Heading(say("double_mass"), 3), Callout([say("no_double_mass")], plain=True)]
    breaks = station.messages("break_corrected", "break_undecided", "break_accept", "break_refuse")
    curve = rain.double_mass(station.site, station["double_mass"], station["breaks"])
    return [
        Figure(curve, say("double_mass"), say("double_mass_hint")),
        Callout(breaks or [say("no_break")], not breaks),
    ]


def _filling(station: Station) -> list[Block]:
    say, scores = station.say, station["fill_scores"]
    if scores.empty:
        return [Heading(say("filling"), 3), Callout([say("no_donors")], plain=True)]
    support = scores["support"].iloc[0]
    rows = [
        [
            s.donors,
            formats.number(s.correlation, 2),
            formats.number(s.pairs, 0),
            formats.number(s.rmse_mm),
            say("yes" if s.used else "no"),
        ]
        for s in scores[scores["support"] == support].itertuples()
    ]
    columns = [station.column("donor", "text"), Column("r"), *map(station.column, ("pairs", "rmse", "used"))]
    return [Table(columns, rows, say("filling"), say(f"filling_hint_{support}"))]
