"""Design products, through whole runs."""

from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

from tests.support import QUICK, Workbench, daily_rain

SIBAYO_ANNUAL_MM = [458.6, 619.2, 554.0, 754.4, 248.5, 580.8, 461.9, 566.6, 677.5, 795.7]
STORM = ("storm", "--duration", "2h", "--return-period", 25, "--format", "csv", "--station")


def gumbel(sample, period):
    return sample.mean() - sample.std() * np.sqrt(6) / np.pi * (0.5772157 + np.log(np.log(period / (period - 1))))


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    bench = Workbench(tmp_path_factory.mktemp("design"), "year_start_month = 1\n" + QUICK)
    for record in files("aguacero.demo").joinpath("records").iterdir():
        bench.drop(record.name, record.read_bytes())
    bench.drop("daily.csv", daily_rain(15))
    bench.drop("short.csv", daily_rain(9, seed=1))
    bench.drop(
        "river.csv", pd.Series(np.arange(100.0, 400, 20), pd.RangeIndex(2000, 2015, name="year"), name="peak_m3s")
    )
    bench.run()
    return bench


def test_the_years_of_sibayo_add_up_to_chereques(project):
    assert (
        project.frame("FROM rain_annual WHERE station_id = 'sibayo' ORDER BY year")["depth_mm"].tolist()
        == SIBAYO_ANNUAL_MM
    )


def test_daily_maxima_are_stored_as_read_and_fitted_with_the_correction_once(project):
    maxima = daily_rain(15).resample("YE").max()
    stored = project.frame("FROM annual_maxima WHERE station_id = 'daily' AND duration_min = 1440 ORDER BY year")
    assert stored["depth_mm"].tolist() == maxima.tolist()
    where = "station_id = 'daily' AND adopted AND duration_min = 1440 AND return_period_yr = 100"
    assert project.value(f"SELECT depth_mm FROM idf WHERE {where}") == pytest.approx(
        1.13 * gumbel(maxima, 100), abs=1e-3
    )


def test_reported_maxima_get_no_correction(project):
    five_minutes = pd.Series([8, 8, 12.5, 7.5, 5.7, 9.8, 7.1, 13.5, 8, 10])
    where = "station_id = 'santa-catarina' AND method = 'gumbel-moments' AND duration_min = 5 AND return_period_yr = 10"
    assert project.value(f"SELECT depth_mm FROM idf WHERE {where}") == pytest.approx(gumbel(five_minutes, 10), abs=1e-3)


def test_reported_peaks_give_flood_quantiles(project):
    found = project.value("SELECT discharge_m3s FROM flood_quantiles WHERE adopted AND return_period_yr = 50")
    assert found == pytest.approx(gumbel(pd.Series(np.arange(100.0, 400, 20)), 50), abs=1e-3)


def test_a_short_record_gets_a_reason_instead_of_a_storm(project):
    assert project.value("SELECT count(*) FROM idf WHERE station_id = 'short'") == 0
    ended = project.cli(*STORM, "short")
    assert (ended.status, ended.out) == (1, "")
    assert "accepted years, 9; needed, 10" in ended.err
    assert "accepted years, 9" in project.page("stations/short.html")


def test_short_durations_at_a_lone_daily_gauge_say_everywhere_that_they_are_provisional(project):
    said = "warning LIKE '%provisional%idf.disaggregation%'"
    assert project.value(
        f"SELECT bool_and(coalesce({said}, false) = (duration_min < 1440)) FROM idf WHERE station_id = 'daily'"
    )
    assert project.value(f"SELECT bool_and(coalesce({said}, false)) FROM design_storms WHERE site_id = 'daily'")
    assert "provisional" in project.cli(*STORM, "daily").err
    assert "provisional" in project.page("stations/daily.html")


@pytest.mark.parametrize("station", ["daily", "santa-catarina"])
def test_the_command_and_the_view_give_the_same_storm_and_it_sums_to_the_table(project, station):
    where = "duration_min = 120 AND return_period_yr = 25"
    blocks = project.cli(*STORM, station).table
    assert list(blocks) == ["start_min", "end_min", "depth_mm", "intensity_mm_h"]
    published = project.frame(f"FROM design_storms WHERE site_id = '{station}' AND {where} ORDER BY start_min")
    assert blocks["depth_mm"].tolist() == published["depth_mm"].tolist()
    depth = project.value(f"SELECT depth_mm FROM idf WHERE station_id = '{station}' AND adopted AND {where}")
    assert blocks["depth_mm"].sum() == pytest.approx(depth)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["dialy"], "nearest ids are daily"),
        (["daily", "--step", "7min"], "whole number"),
        (["daily", "--step", "soon"], "not a duration"),
    ],
)
def test_a_wrong_call_for_a_storm(project, arguments, said):
    ended = project.cli(*STORM, *arguments)
    assert (ended.status, said in ended.err) == (2, True)


def test_a_failed_suite_stops_that_product_at_that_station(bench):
    bench.drop("mild.csv", daily_rain(12))
    bench.drop("wet.csv", daily_rain(12, seed=4) * 3)
    rule = (
        "{type: expect_column_values_to_be_between, kwargs: {column: depth_mm, max_value: 220}, meta: {rule: modest}}"
    )
    bench.write("expectations/idf.yaml", f"expectations: [{rule}]")
    assert "Failed idf for wet" in bench.run(expect=3).out
    assert bench.rows("SELECT DISTINCT station_id FROM idf UNION SELECT site_id FROM design_storms") == [("mild",)]
    assert bench.value("SELECT count(DISTINCT station_id) FROM rain_daily") == 2
    assert "modest" in bench.page("stations/wet.html")
