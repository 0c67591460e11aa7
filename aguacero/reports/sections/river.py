"""The rating and the discharge record."""

from collections.abc import Iterator

from aguacero.reports import formats
from aguacero.reports.blocks import Block, Callout, Equation, Figure, Heading, Paragraph, SideBySide
from aguacero.reports.charts import river
from aguacero.reports.sections.base import Station

TABLES = ("ratings", "rating_points", "rating_residuals", "discharge_daily")


def blocks(station: Station) -> Iterator[Block]:
    say, site, gaugings = station.say, station.site, station["rating_residuals"]
    if len(station["ratings"]):
        yield Heading(say("rating"))
        for rating in station["ratings"].itertuples():
            sign = "−" if rating.h0_m >= 0 else "+"
            yield Equation(f"Q = {rating.a:.10g} (h {sign} {abs(rating.h0_m):.10g})^{{{rating.b:.10g}}}")
            reach = {"low": rating.stage_min_m, "high": rating.stage_max_m, "since": formats.day(rating.valid_from)}
            yield Paragraph(say("rating_facts", count=rating.gaugings, scatter=rating.scatter, **reach))
        yield Callout(station.messages("rating_shift", "poor_rating", "stage_before_rating"))
        curve = Figure(
            river.rating_curve(site, station["rating_points"], gaugings), say("rating_chart"), say("rating_hint")
        )
        yield SideBySide([curve, Figure(river.residuals(site, gaugings), say("residuals"), say("residuals_hint"))])
    elif reasons := station.messages(variable="gauging"):
        yield Heading(say("rating"))
        yield Callout([say("no_rating"), *reasons])
    if len(days := station["discharge_daily"]):
        yield Heading(say("flow_record"))
        yield Figure(river.hydrograph(site, days), say("hydrograph"), f"{say('hydrograph_hint')} {say('zoom_hint')}")
