"""The index: every station with its headline figures, the regions, and what needs attention."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from aguacero.frequency.regions import HETEROGENEOUS_H
from aguacero.reports.charts import design, places
from aguacero.reports.charts.spec import Spec
from aguacero.reports.site import Site, page_paths
from aguacero.reports.station import by_severity
from aguacero.vocabulary import DAY_MIN

TABLES: dict[str, list[str] | None] = {
    "stations": None,
    "files": None,
    "findings": None,
    "validations": None,
    "growth_curves": None,
    "rain_annual": ["station_id", "year", "depth_mm"],
    "annual_maxima": ["station_id", "year", "duration_min"],
    "annual_peaks": ["station_id", "year"],
    "idf": ["station_id", "method", "adopted", "duration_min", "return_period_yr", "depth_mm", "origin"],
    "flood_quantiles": ["station_id", "adopted", "return_period_yr", "discharge_m3s"],
}
"""The columns that the page reads; None for all."""
HEADLINE_RETURN_PERIOD_YR = 100
FINDINGS_SHOWN = 60
Tables = Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Region:
    name: str
    stations: int
    heterogeneity: float | None
    map: Spec | None
    growth: Spec | None


def render_index(tables: Tables, site: Site) -> str:
    periods = {*tables["idf"]["return_period_yr"], *tables["flood_quantiles"]["return_period_yr"]}
    period = min(periods, key=lambda p: (abs(p - HEADLINE_RETURN_PERIOD_YR), p), default=HEADLINE_RETURN_PERIOD_YR)
    stations = _stations(tables, period)
    findings = by_severity(tables["findings"][tables["findings"]["severity"] != "info"])
    grouped = findings.groupby(["station_id", "rule"], sort=False, dropna=False)
    attention = findings.assign(more=grouped["rule"].transform("size") - 1).loc[grouped.head(1).index]
    files = tables["files"][tables["files"]["in_inbox"]]
    suites = (
        tables["validations"]
        .groupby("suite")
        .agg(rules=("success", "size"), passed=("success", "sum"), failed=("values_failed", "sum"))
    )
    return site.render(
        "index.html",
        root="",
        period=period,
        rain_stations=list(stations[stations["kind"] != "river"].itertuples()),
        river_stations=list(stations[(stations["kind"] == "river") | stations["flood_m3s"].notna()].itertuples()),
        paths=stations["path"].to_dict(),
        regions=_regions(site, stations, tables["growth_curves"]),
        heterogeneous=HETEROGENEOUS_H,
        attention=list(attention.head(FINDINGS_SHOWN).itertuples()),
        unshown=max(len(attention) - FINDINGS_SHOWN, 0),
        refused=list(files[files["status"] == "refused"].itertuples()),
        files=files[files["status"] == "read"],
        suites=list(suites.itertuples()),
    )


def _stations(tables: Tables, period: float) -> pd.DataFrame:
    stations = tables["stations"].set_index("station_id", drop=False).rename_axis(None)
    years = pd.concat(
        [tables[name][["station_id", "year"]] for name in ("rain_annual", "annual_maxima", "annual_peaks")]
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


def _regions(site: Site, stations: pd.DataFrame, curves: pd.DataFrame) -> list[Region]:
    regions = []
    for name, members in stations.groupby("region"):
        located, own = members.dropna(subset="latitude"), curves[curves["region"] == name]
        anchor = own.assign(daily=own["duration_min"] == DAY_MIN).sort_values(["stations", "daily", "duration_min"])
        region = Region(
            name,
            len(members),
            anchor["heterogeneity"].iloc[-1] if len(own) else None,
            places.station_map(site, located) if len(located) > 1 else None,
            design.growth_curves(site, own) if len(own) else None,
        )
        regions += [region] if region.map or region.growth else []
    return regions
