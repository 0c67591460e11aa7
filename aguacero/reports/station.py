"""A station's page: first what the reader came for, then the evidence."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from aguacero.design.curves import sentences
from aguacero.reports.charts import design, rain, river
from aguacero.reports.charts.spec import Spec
from aguacero.reports.site import Site
from aguacero.vocabulary import DAY_MIN

TABLES = (
    *("stations", "findings", "rain_daily", "rain_monthly", "rain_annual", "double_mass", "breaks", "fill_scores"),
    *("annual_maxima", "idf", "design_storms", "ratings", "rating_points", "rating_residuals", "discharge_daily"),
    *("annual_peaks", "flood_quantiles"),
)
SEVERITY_ORDER = {"error": 0, "warning": 1, "info": 2}
SAMPLE_STORM = {"return_period_yr": 25, "duration_min": 120}
Tables = Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Grid:
    """Rows of a table by two keys, for a template to lay out."""

    rows: list[Any]
    columns: list[Any]
    cells: dict[tuple[Any, Any], Any]

    @classmethod
    def of(cls, table: pd.DataFrame, row: str, column: str) -> "Grid":
        cells = {(getattr(cell, row), getattr(cell, column)): cell for cell in table.itertuples()}
        return cls(sorted(table[row].unique()), sorted(table[column].unique()), cells)


def render_station(tables: Tables, sources: pd.Series, site: Site) -> str:
    station = next(tables["stations"].itertuples())
    idf, floods = (table[table["adopted"]] for table in (tables["idf"], tables["flood_quantiles"]))
    storm = _sample_storm(tables["design_storms"])
    fitted = tables["idf"].loc[tables["idf"]["origin"] == "fitted", "duration_min"]
    paper_duration = min(fitted, key=lambda duration: abs(duration - DAY_MIN), default=None)
    charts = _design_charts(site, tables, storm, paper_duration) | _rain_charts(site, tables, station.year_start_month)
    return site.render(
        "station.html",
        root="../",
        station=station,
        tables={name: list(tables[name].itertuples()) for name in ("fill_scores", "ratings", "annual_peaks")},
        idf=Grid.of(idf, "duration_min", "return_period_yr"),
        idf_warnings=_warnings(idf),
        floods=list(floods.itertuples()),
        flood_warnings=_warnings(floods),
        maxima=Grid.of(tables["annual_maxima"], "year", "duration_min"),
        storm=storm,
        paper_duration=paper_duration,
        has_rain=bool(len(tables["rain_annual"]) or len(tables["annual_maxima"])),
        has_river=bool(
            len(tables["annual_peaks"]) or tables["findings"]["variable"].eq("gauging").any() or len(tables["ratings"])
        ),
        findings=list(by_severity(tables["findings"]).itertuples()),
        sources=sources,
        charts=charts | _river_charts(site, tables),
    )


def by_severity(findings: pd.DataFrame) -> pd.DataFrame:
    return findings.sort_values("severity", key=lambda severity: severity.map(SEVERITY_ORDER), kind="stable")


def _warnings(rows: pd.DataFrame) -> list[str]:
    return list(dict.fromkeys(sentence for text in rows["warning"].dropna().unique() for sentence in sentences(text)))


def _sample_storm(storms: pd.DataFrame) -> pd.DataFrame:
    """The published storm nearest to a usual one, among those with enough blocks to have a shape."""
    blocks = storms.groupby(list(SAMPLE_STORM))["depth_mm"].transform("size")
    storms = storms[blocks >= min(6, blocks.max())]
    for column, wanted in SAMPLE_STORM.items():
        distance = (storms[column] - wanted).abs()
        storms = storms[storms[column] == storms.loc[distance == distance.min(), column].min()]
    return storms


def _design_charts(site: Site, tables: Tables, storm: pd.DataFrame, duration: int | None) -> dict[str, Spec]:
    idf, maxima, charts = tables["idf"], tables["annual_maxima"], {}
    if idf["duration_min"].nunique() > 1:
        charts["idf"] = design.idf_curves(site, idf[idf["adopted"]])
    if len(storm):
        charts["storm"] = design.hyetograph(site, storm)
    if duration:
        sample = maxima[maxima["accepted"] & (maxima["duration_min"] == duration)]
        fits = idf[idf["duration_min"] == duration].rename(
            columns={"depth_mm": "value", "lower_mm": "lower", "upper_mm": "upper"}
        )
        charts["paper"] = design.probability_paper(
            site, sample["depth_mm"] * sample["correction"], fits, site.say("rain_mm")
        )
    return charts


def _rain_charts(site: Site, tables: Tables, start_month: int) -> dict[str, Spec]:
    charts = {}
    if len(months := tables["rain_monthly"]):
        charts["availability"] = rain.availability(site, months)
    if months["depth_mm"].notna().any():
        charts["regime"] = rain.regime(site, months, start_month)
    if len(tables["rain_annual"]):
        charts["annual"] = rain.annual_totals(site, tables["rain_annual"])
    if (tables["rain_daily"]["depth_mm"] > 0).any():
        charts["daily"] = rain.daily_record(site, tables["rain_daily"])
    if len(tables["double_mass"]) > 2:
        charts["double_mass"] = rain.double_mass(site, tables["double_mass"], tables["breaks"])
    return charts


def _river_charts(site: Site, tables: Tables) -> dict[str, Spec]:
    charts, peaks = {}, tables["annual_peaks"]
    if len(tables["ratings"]):
        charts["rating"] = river.rating_curve(site, tables["rating_points"], tables["rating_residuals"])
        charts["residuals"] = river.residuals(site, tables["rating_residuals"])
    if len(tables["discharge_daily"]):
        charts["hydrograph"] = river.hydrograph(site, tables["discharge_daily"])
    if len(floods := tables["flood_quantiles"]):
        fits = floods.rename(columns={"discharge_m3s": "value", "lower_m3s": "lower", "upper_m3s": "upper"})
        charts["flood_paper"] = design.probability_paper(
            site, peaks.loc[peaks["accepted"], "peak_m3s"], fits, site.say("discharge")
        )
    return charts
