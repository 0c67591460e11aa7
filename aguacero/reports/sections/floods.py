"""Flood quantiles and the annual peaks behind them."""

from collections.abc import Iterator
from typing import Any

from aguacero.reports import formats
from aguacero.reports.blocks import Block, Callout, Cell, Figure, Heading, Paragraph, SideBySide, Table
from aguacero.reports.charts.frequency import probability_paper
from aguacero.reports.formats import significant
from aguacero.reports.sections.base import Station, warnings_of

TABLES = ("annual_peaks", "flood_quantiles")


def blocks(station: Station) -> Iterator[Block]:
    say, peaks, fits = station.say, station["annual_peaks"], station["flood_quantiles"]
    if peaks.empty:
        return
    yield Heading(say("floods"))
    if fits.empty:
        yield Callout([say("no_floods"), *station.messages(variable="flood_quantiles")])
    else:
        adopted = fits[fits["adopted"]]
        yield Paragraph(
            say("design_method", method=say(f"method.{adopted['method'].iloc[0]}"), years=adopted["years"].max())
        )
        yield Callout(warnings_of(adopted))
        rows = [
            [
                f"{row.return_period_yr:g}",
                significant(row.discharge_m3s),
                f"{significant(row.lower_m3s)} – {significant(row.upper_m3s)}",
            ]
            for row in adopted.itertuples()
        ]
        columns = [station.column("return_period", "text"), station.column("discharge"), station.column("limits")]
        fits = fits.rename(columns={"discharge_m3s": "value", "lower_m3s": "lower", "upper_m3s": "upper"})
        paper = probability_paper(station.site, peaks.loc[peaks["accepted"], "peak_m3s"], fits, say("discharge"))
        yield SideBySide(
            [Table(columns, rows, say("design_floods")), Figure(paper, say("flood_paper"), say("flood_paper_hint"))]
        )
    columns = [
        station.column("year", "text"),
        station.column("discharge"),
        station.column("date", "text"),
        station.column("remarks", "prose"),
    ]
    yield Table(columns, [_peak(station, peak) for peak in peaks.itertuples()], say("peaks_table"), folded=True)


def _peak(station: Station, peak: Any) -> list[Cell | str]:
    kind = "; ".join(station.say(f"term.{term}") for term in [peak.statistic, *["extrapolated"] * peak.extrapolated])
    flow = Cell(significant(peak.peak_m3s), "" if peak.accepted else "unused")
    return [str(peak.year), flow, formats.day(peak.date), f"{kind}. {formats.text(peak.reason)}"]
