"""Dated annual maxima, which may share a calendar year."""

import math
import statistics

import pandas as pd
import pytest

from tests.support import FIXTURES, QUICK, cli, read

CASE = FIXTURES / "cases" / "river" / "12_water_year_peaks.csv"
HEADING, *ROWS = CASE.read_text().splitlines(keepends=True)
PEAKS = [1450, 380, 655, 290, 512, 470, 333, 720, 398, 445, 560, 301]
GUMBEL = ("--method", "gumbel-moments", "--return-period", 100, "--format", "csv")
BY_YEAR = "SELECT year, peak_m3s FROM annual_peaks ORDER BY year"


def gumbel_100(values):
    """Chow's frequency factor."""
    factor = -math.sqrt(6) / math.pi * (0.5772 + math.log(math.log(100 / 99)))
    return statistics.mean(values) + factor * statistics.stdev(values)


def test_each_peak_is_placed_in_its_own_water_year_and_keeps_its_date():
    result = read(CASE.read_bytes())
    assert result.values["start_time"].tolist() == [pd.Timestamp(year, 10, 1) for year in range(2000, 2012)]
    assert result.values["qualifier"][0] == "dated 2001-02-13"
    assert any("water year from October" in one for one in result.assumptions)


def test_peaks_that_stand_alone_in_calendar_years_stay_there():
    assert read(HEADING + "".join(ROWS[1:])).values["start_time"][0] == pd.Timestamp("2001-01-01")


def test_the_command_uses_every_peak():
    assert cli("frequency", CASE, *GUMBEL).table["discharge_m3s"][0] == pytest.approx(1533, abs=0.5)


@pytest.mark.parametrize("files", [[ROWS], [ROWS[:1] + ROWS[6:], ROWS[1:6]]], ids=["one file", "two files"])
def test_a_run_uses_every_peak(bench, files):
    bench.write("aguacero.toml", QUICK + '[[files]]\nstation_id = "Q"\nvariable = "peak_flow"\n')
    for number, rows in enumerate(files):
        bench.drop(f"{number}.csv", HEADING + "".join(rows))
    bench.run()
    assert bench.rows(BY_YEAR) == list(enumerate(PEAKS, 2000))
    floods = bench.frame("FROM flood_quantiles WHERE method = 'gumbel-moments' AND return_period_yr = 100")
    assert floods["discharge_m3s"].item() == pytest.approx(1533, abs=0.5)


def test_an_undated_table_of_the_same_peaks_adds_none(bench):
    bench.drop("Q.csv", CASE.read_bytes())
    bench.drop("all.csv", "station_id,year,peak_m3s\n" + "".join(f"Q,{y},{q}\n" for y, q in enumerate(PEAKS, 2001)))
    bench.run()
    assert [peak for _, peak in bench.rows(BY_YEAR)] == PEAKS


def test_rain_maxima_go_by_water_year_too(bench):
    depths = [peak / 10 for peak in PEAKS]
    rows = "".join(f"{row[:10]},{depth}\n" for row, depth in zip(ROWS, depths, strict=True))
    bench.drop("P.csv", "Fecha,Precipitación máxima (mm)\n" + rows)
    table = cli("frequency", bench.root / "inbox" / "P.csv", *GUMBEL).table
    assert table["depth_mm"][0] == pytest.approx(gumbel_100(depths), rel=1e-3)
    bench.run()
    assert [depth for (depth,) in bench.rows("SELECT depth_mm FROM annual_maxima ORDER BY year")] == depths


def test_of_peaks_over_a_threshold_the_largest_of_each_year_is_used(bench):
    rows = "".join(f"{y}-06-10,{q}\n{y}-07-20,{q - 50}\n{y}-09-05,{q - 90}\n" for y, q in enumerate(PEAKS, 2001))
    bench.drop("Q.csv", "date,peak_m3s\n" + rows)
    ended = cli("frequency", bench.root / "inbox" / "Q.csv", *GUMBEL)
    assert ended.table["discharge_m3s"][0] == pytest.approx(gumbel_100(PEAKS), rel=1e-3)
    assert "several peaks" in ended.err
    bench.run()
    assert bench.rows(BY_YEAR) == list(enumerate(PEAKS, 2001))
    assert bench.value("SELECT count(*) FROM conflicts") == 24


def test_a_peak_beside_a_daily_record_counts_once_in_the_year_of_that_record(bench):
    flows = pd.Series(10.0, pd.date_range("2000-10-01", "2008-09-30", name="date"), name="discharge_m3s")
    flows[[f"{year}-02-13" for year in range(2001, 2009)]] = [100, 110, 900, 130, 140, 150, 160, 170]
    bench.write("aguacero.toml", QUICK + "year_start_month = 10\n")
    bench.drop("Q.csv", flows)
    bench.drop("peaks.csv", "station_id,date,peak_m3s\nQ,2003-02-13,1200\n")
    bench.run()
    assert bench.rows(BY_YEAR) == list(enumerate([100, 110, 1200, 130, 140, 150, 160, 170], 2000))
