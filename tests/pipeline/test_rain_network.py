"""One small network with a fault of every kind, through a whole run."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.support import QUICK, Workbench, daily_rain, shared

DECISIONS = """
[[value]]
station_id = "D"
variable = "rain"
action = "replace"
start = 2001-05-05
value = 31.0
reason = "The book says 31.0."
"""
OUTLINE = {
    "type": "Polygon",
    "coordinates": [[[-99.02, 18.98], [-98.9, 18.98], [-98.9, 19.1], [-99.02, 19.1], [-99.02, 18.98]]],
}


def clean_network():
    storms, rng = daily_rain(14), np.random.default_rng(1)
    return (
        pd.DataFrame(rng.lognormal(0, 0.2, (len(storms), 6)), storms.index, list("ABCDEF")).mul(storms, axis=0).round(1)
    )


@pytest.fixture(scope="module")
def planted():
    """The network, and for each rule the station and period in which its fault lies."""
    rain, places = clean_network(), {}

    def plant(rule, station, start, end, change):
        places[rule] = (station, pd.Timestamp(start), pd.Timestamp(end))
        rain.loc[start:end, station] = change(rain.loc[start:end, station])

    wet = rain.loc["2003", "A"].between(10, 20).idxmax()
    dry = (rain.loc["2004"].sum(axis=1).rolling(3, center=True).sum() == 0).idxmax()
    spell = rain.loc["2006", "A"].rolling(3).min().idxmax()
    plant("decimal_slip", "A", wet, wet, lambda mm: mm * 10)
    plant("unsupported", "A", dry, dry, lambda mm: 70)
    plant("unmarked_accumulation", "A", spell - pd.Timedelta(days=2), spell, lambda mm: [0, 0, mm.sum()])
    plant("dry_while_wet", "B", "2002-06-01", "2002-07-15", lambda mm: 0)
    plant("copied", "B", "2008-03-01", "2008-03-31", lambda mm: rain.loc["2005-03", "B"].to_numpy())
    plant("out_of_step", "C", "2007-01-01", "2007-05-31", lambda mm: np.roll(mm, 1))
    plant("unit_change", "C", "2010-01-01", "2010-12-31", lambda mm: (mm / 25.4).round(2))
    plant("resolution_change", "D", "2011-01-01", "2012-12-31", lambda mm: mm.round())
    rain.loc["2001-05-05", "D"] = 310
    rain.loc["2009-04", "E"] = np.nan
    rain.loc[:"2001", "E"] = np.nan
    return rain, places


@pytest.fixture(scope="module")
def project(planted, tmp_path_factory):
    bench, rain = Workbench(tmp_path_factory.mktemp("network")), planted[0]
    for station in rain:
        bench.drop(f"{station}.csv", rain[station].dropna().rename("rain_mm"))
    hours = pd.Series(0.0, pd.date_range("2000-01-01 01:00", "2014-01-01", freq="h", name="time"), name="rain_mm")
    hours[rain.index + pd.Timedelta(hours=16)] = (
        rain["F"].mask(rain.index.year == 2005, rain["F"] / 5).round(1).to_numpy()
    )
    bench.drop("recorder/F.csv", hours)
    bench.drop("monthly/E.csv", "year,month,rain_mm\n2009,4,111")
    bench.write(
        "stations.csv",
        "station_id,latitude,longitude\n"
        + "".join(f"{s},{19 + n % 2 / 10},{-99 + n // 2 / 20}\n" for n, s in enumerate(rain)),
    )
    bench.write("decisions.toml", DECISIONS)
    bench.write("basins/alta.geojson", json.dumps(OUTLINE))
    bench.run()
    return bench


@pytest.mark.parametrize(
    "rule",
    [
        "decimal_slip",
        "unsupported",
        "unmarked_accumulation",
        "dry_while_wet",
        "copied",
        "out_of_step",
        "unit_change",
        "resolution_change",
    ],
)
def test_each_fault_gets_its_own_finding_and_suspect_flags(planted, project, rule):
    station, start, end = planted[1][rule]
    where = f"station_id = '{station}' AND start_time <= '{end}' AND end_time > '{start}'"
    assert rule in set(project.frame(f"FROM findings WHERE {where}")["rule"])
    assert project.value(f"SELECT count(*) FROM rain WHERE {where} AND flag = 'suspect'") > 0


def test_clean_gauges_are_left_alone(project):
    assert (
        project.value("SELECT count(*) FROM rain WHERE station_id IN ('E', 'F') AND support = 'day' AND flag != 'ok'")
        == 0
    )


def test_a_recorder_that_disagrees_with_its_gauge_is_the_one_doubted(project):
    assert project.rows(
        "SELECT DISTINCT support, year(start_time) FROM rain WHERE station_id = 'F' AND flag = 'suspect'"
    ) == [("step", 2005)]


def test_a_replacement_stands_beside_the_reported_value_and_its_reason_is_in_the_report(project):
    assert project.rows("SELECT depth_mm, flag, replacement_mm FROM rain WHERE replacement_mm NOTNULL") == [
        (310, "rejected", 31)
    ]
    assert project.rows(
        "SELECT depth_mm, origin, method FROM rain_daily WHERE station_id = 'D' AND date = '2001-05-05'"
    ) == [(31, "adjusted", "decision")]
    assert project.value("SELECT max(depth_mm) FROM annual_maxima WHERE station_id = 'D' AND duration_min = 1440") < 150
    assert "The book says 31.0." in project.page("stations/D.html")


def test_filled_days_add_up_to_the_known_month_and_none_precedes_the_opening(project):
    april = project.frame("FROM rain_daily WHERE station_id = 'E' AND strftime(date, '%Y-%m') = '2009-04'")
    assert (april["depth_mm"].sum(), set(april["origin"])) == (pytest.approx(111), {"filled"})
    assert april[["method", "donors", "lower_mm", "upper_mm"]].notna().all(axis=None)
    assert project.value("SELECT min(year(date)) FROM rain_daily WHERE station_id = 'E'") == 2002
    assert project.value("SELECT count(*) FROM fill_scores WHERE station_id = 'E' AND support = 'day'") == 7


def test_storms_and_basin_rain_are_published(planted, project):
    assert (
        project.value("SELECT count(*) FROM storms WHERE year(start_time) = 2003")
        == (planted[0].loc["2003", "F"] >= 2).sum()
    )
    means = project.frame("FROM basin_rain WHERE year(date) = 2013").set_index("date")
    for method in ("arithmetic_mm", "thiessen_mm", "improved_thiessen_mm", "isohyetal_mm"):
        assert means[method].sum() == pytest.approx(planted[0].loc["2013"].mean(axis=1).sum(), rel=0.04)
    whole = project.frame("FROM depth_area_duration WHERE rank = 1 AND duration_min = 4320 ORDER BY area_km2")
    assert whole["depth_mm"].is_monotonic_decreasing
    assert whole["depth_mm"].iloc[-1] == project.value(
        "SELECT max(cumulative_mm) FROM basin_mass_curves WHERE rank = 1"
    )


def test_the_tests_of_homogeneity_are_published(project):
    assert (
        project.value("SELECT count(DISTINCT test) FROM homogeneity WHERE station_id = 'A' AND series = 'ratio'") == 7
    )


def test_annual_totals_alone_are_checked_filled_and_extended(bench):
    rng, years = np.random.default_rng(2), pd.RangeIndex(1970, 2010, name="year")
    truth = pd.DataFrame(
        rng.lognormal(7, 0.25, (40, 1)) * rng.lognormal(0, 0.04, (40, 5)), years, list("ABCDE")
    ).round()
    shown = truth.copy()
    shown.loc[:1989, "A"] *= 0.75
    shown.loc[[*range(1970, 1975), 1995], "B"] = np.nan
    bench.drop("annual.csv", shown.stack().dropna().rename("rain_mm").rename_axis(["year", "station_id"]))
    bench.write("aguacero.toml", QUICK + 'filling.extend = ["B"]')
    bench.run()
    assert bench.rows("SELECT station_id, year, round(factor, 1) FROM breaks WHERE applied") == [("A", 1990, 1.3)]
    filled = bench.frame("FROM rain_annual WHERE origin = 'filled'").set_index("year")
    assert filled["depth_mm"].tolist() == pytest.approx(truth.loc[[*range(1970, 1975), 1995], "B"].tolist(), rel=0.12)
    assert (filled["method"] == "move1").tolist() == [True] * 5 + [False]


def test_the_siphon_of_cajeme(bench):
    bench.drop("cajeme.csv", shared("textbook/records/cajeme_annual_max_storm_depths.csv").read_bytes())
    bench.run()
    assert 10 in set(bench.frame("FROM reported_maxima WHERE flag = 'suspect'")["depth_mm"])
    assert bench.value("SELECT count(*) FROM findings WHERE rule = 'siphon'") > 0
