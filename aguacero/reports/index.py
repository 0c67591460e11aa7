"""The index: every station with its headline figures, the regions, and what needs attention."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import pandas as pd

from aguacero.frequency.regions import HETEROGENEOUS_H
from aguacero.reports import formats
from aguacero.reports.blocks import Align, Block, Callout, Cell, Column, Document, Figure, Heading, SideBySide, Table
from aguacero.reports.charts import design, places
from aguacero.reports.charts.frequency import lmoment_diagram
from aguacero.reports.formats import number
from aguacero.reports.sections.findings import by_severity, finding_cells
from aguacero.reports.site import Site, page_paths
from aguacero.vocabulary import DAY_MIN

TABLES: dict[str, list[str] | None] = {
    "stations": None,
    "files": None,
    "findings": None,
    "validations": None,
    "growth_curves": None,
    "region_stations": None,
    "rain_annual": ["station_id", "year", "depth_mm"],
    "annual_maxima": ["station_id", "year", "duration_min"],
    "discharge_annual": ["station_id", "year"],
    "annual_peaks": ["station_id", "year"],
    "idf": ["station_id", "method", "adopted", "duration_min", "return_period_yr", "depth_mm", "origin"],
    "flood_quantiles": ["station_id", "adopted", "return_period_yr", "discharge_m3s"],
}
"""The columns that the page reads; None for all."""
HEADLINE_RETURN_PERIOD_YR = 100
FINDINGS_SHOWN = 60
Tables = Mapping[str, pd.DataFrame]


def index_report(tables: Tables, downloads: Sequence[str], site: Site) -> Document:
    periods = {*tables["idf"]["return_period_yr"], *tables["flood_quantiles"]["return_period_yr"]}
    period = min(periods, key=lambda p: (abs(p - HEADLINE_RETURN_PERIOD_YR), p), default=HEADLINE_RETURN_PERIOD_YR)
    stations, files = _stations(tables, period), tables["files"][tables["files"]["in_inbox"]]
    refused = files[files["status"] == "refused"]
    counts = {
        "stations": len(stations),
        "files_read": (files["status"] == "read").sum(),
        "values_read": files["values_read"].sum(),
        "files_refused": len(refused),
    }
    blocks = [
        Callout([] if len(stations) else [site.say("no_stations")], plain=True),
        *_rain_stations(site, stations[stations["kind"] != "river"], period),
        *_river_stations(site, stations[(stations["kind"] == "river") | stations["flood_m3s"].notna()], period),
        *_regions(site, stations, tables),
        *_downloads(site, downloads),
        *_attention(site, tables["findings"], refused, stations["path"]),
        *_validation(site, tables["validations"]),
    ]
    return Document(site.heading, [(site.say(key), number(n, 0)) for key, n in counts.items()], blocks, "index.html")


def _stations(tables: Tables, period: float) -> pd.DataFrame:
    stations = tables["stations"].set_index("station_id", drop=False).rename_axis(None)
    years = pd.concat(
        [
            tables[name][["station_id", "year"]]
            for name in ("rain_annual", "annual_maxima", "annual_peaks", "discharge_annual")
        ]
    )
    idf, floods = (
        t[t["adopted"] & (t["return_period_yr"] == period)].set_index("station_id")
        for t in (tables["idf"], tables["flood_quantiles"])
    )
    hourly = idf[idf["duration_min"] == 60]
    shortest = tables["annual_maxima"].groupby("station_id")["duration_min"].min().reindex(stations.index)
    has_rain = stations.index.isin(tables["rain_annual"]["station_id"]) | shortest.notna()
    return stations.assign(
        path=pd.Series(page_paths(stations.index), dtype="str"),
        label=stations["station_id"] + (" " + stations["name"]).fillna(""),
        kind=pd.Series("gauge", stations.index).mask(shortest < DAY_MIN, "recorder").where(has_rain, "river"),
        first_year=years.groupby("station_id")["year"].min(),
        last_year=years.groupby("station_id")["year"].max(),
        annual_mm=tables["rain_annual"].groupby("station_id")["depth_mm"].mean(),
        hourly_mm=hourly["depth_mm"],
        hourly_origin=hourly["origin"],
        daily_mm=idf.loc[idf["duration_min"] == DAY_MIN, "depth_mm"],
        method=idf.groupby(level=0)["method"].first(),
        flood_m3s=floods["discharge_m3s"],
    )


def _identity(station: Any) -> list[Cell | str]:
    years = "" if pd.isna(station.first_year) else f"{station.first_year:.0f}–{station.last_year:.0f}"
    return [Cell(station.station_id, link=station.path), formats.text(station.name), years]


def _columns(site: Site, **aligns: Align) -> list[Column]:
    return [Column(site.say(key), align) for key, align in aligns.items()]


def _rain_stations(site: Site, stations: pd.DataFrame, period: float) -> Iterator[Block]:
    def cells(station: Any) -> list[Cell | str]:
        mark = "*" if station.hourly_origin == "dick-peschke" else ""
        hourly = Cell(number(station.hourly_mm) + mark, "" if station.hourly_origin == "fitted" else "derived")
        method = formats.text(station.method) or Cell(site.say("no_table"), "info")
        kind = site.say(f"term.{station.kind}")
        return [
            *_identity(station),
            kind,
            station.region,
            number(station.annual_mm, 0),
            hourly,
            number(station.daily_mm),
            method,
        ]

    if len(stations):
        columns = [
            *_columns(
                site, code="text", name="name", record="number", kind="text", region="name", mean_annual="number"
            ),
            *(Column(duration, group=site.say("headline_depth", period=period)) for duration in ("1 h", "24 h")),
            *_columns(site, adopted_method="name"),
        ]
        hints = ["derived_hint", *["formula_hint"] * int((stations["hourly_origin"] == "dick-peschke").any())]
        yield Heading(site.say("rain_stations"))
        yield Table(columns, [cells(station) for station in stations.itertuples()], hint=" ".join(map(site.say, hints)))


def _river_stations(site: Site, stations: pd.DataFrame, period: float) -> Iterator[Block]:
    if rows := [[*_identity(s), *map(formats.significant, (s.area_km2, s.flood_m3s))] for s in stations.itertuples()]:
        figures = [Column(f"{site.say('area')} (km²)"), Column(site.say("headline_flood", period=period))]
        yield Heading(site.say("river_stations"))
        yield Table([*_columns(site, code="text", name="name", record="number"), *figures], rows)


def _regions(site: Site, stations: pd.DataFrame, tables: Tables) -> Iterator[Block]:
    curves = tables["growth_curves"]
    for name, members in stations.groupby("region"):
        located, pools = members.dropna(subset="latitude"), curves[curves["parent_region"] == name].groupby("region")
        if len(located) < 2 and not pools.ngroups:
            continue
        yield Heading(f"{site.say('region')} {name}")
        if len(located) > 1:
            yield Figure(places.station_map(site, located), site.say("map"), site.say("map_hint", count=len(members)))
        if not pools.ngroups and (members["kind"] != "river").any():
            yield Callout([site.say("no_growth_curve")], plain=True)
        for pool, own in pools:
            yield _pool(site, own, tables["region_stations"], f" ({pool})" * (pool != name))


def _pool(site: Site, curves: pd.DataFrame, ratios: pd.DataFrame, label: str) -> SideBySide:
    """The growth curves of stations that are pooled, and their L-moments at the duration that most of them have."""
    ranked = curves.assign(daily=curves["duration_min"] == DAY_MIN).sort_values(["stations", "daily", "duration_min"])
    anchor = ranked.iloc[-1]
    is_heterogeneous = anchor["heterogeneity"] >= HETEROGENEOUS_H
    verdict = site.say("heterogeneous" if is_heterogeneous else "homogeneous", h=anchor["heterogeneity"])
    ratios = ratios[(ratios["region"] == anchor["region"]) & (ratios["duration_min"] == anchor["duration_min"])]
    hint = site.say("lmoments_hint", duration=formats.duration(anchor["duration_min"]))
    growth = Figure(design.growth_curves(site, curves), site.say("growth_curves") + label, verdict)
    return SideBySide([growth, Figure(lmoment_diagram(site, ratios), site.say("lmoments") + label, hint)])


def _downloads(site: Site, paths: Sequence[str]) -> Iterator[Block]:
    if paths:
        rows = [[Cell(path.partition("/")[2], link=path)] for path in paths]
        yield Table(_columns(site, file="prose"), rows, site.say("downloads"), folded=True)


def _attention(site: Site, findings: pd.DataFrame, refused: pd.DataFrame, paths: pd.Series) -> Iterator[Block]:
    """Refused files, then the first finding of each rule at each station."""
    error = Cell(site.say("term.error"), "error")
    rows: list[list[Cell | str]] = [
        ["", error, "", site.say("file_refused", file=file.source_file, cause=file.message)]
        for file in refused.itertuples()
    ]
    alike = by_severity(findings[findings["severity"] != "info"]).groupby(
        ["station_id", "rule"], sort=False, dropna=False
    )
    for _, own in islice(alike, FINDINGS_SHOWN):
        first = next(own.itertuples())
        severity, when, message = finding_cells(site, first)
        more = f" {site.say('more_like_it', count=len(own) - 1)}" if len(own) > 1 else ""
        rows.append(
            [
                Cell(formats.text(first.station_id), link=paths.get(first.station_id, "")),
                severity,
                when,
                f"{message}{more}",
            ]
        )
    if rows:
        hint = site.say("more_findings", count=alike.ngroups - FINDINGS_SHOWN) if alike.ngroups > FINDINGS_SHOWN else ""
        yield Heading(site.say("attention"))
        yield Table(_columns(site, station="text", severity="text", date="text", finding="prose"), rows, hint=hint)


def _validation(site: Site, results: pd.DataFrame) -> Iterator[Block]:
    rows = [
        [
            site.say(f"table.{suite}"),
            *(number(n, 0) for n in (len(own), own["success"].sum(), own["values_failed"].sum())),
        ]
        for suite, own in results.groupby("suite")
    ]
    if rows:
        yield Heading(site.say("validation"))
        yield Table(_columns(site, suite="text", checks="number", checks_passed="number", values_failed="number"), rows)
