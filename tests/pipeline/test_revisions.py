"""Correcting a file corrects the record."""

import re
import shutil

import pytest

from tests.lake.scenario import assert_same, tables
from tests.support import FIXTURES, Workbench, zipped

CASE = FIXTURES / "cases" / "projects" / "02-corrected"
RAIN = "SELECT station_id, day(start_time), depth_mm FROM rain ORDER BY ALL"
slow = pytest.mark.slow


def days(*depths, first=1, heading="date,rain_mm", prefix=""):
    return f"{heading}\n" + "".join(f"{prefix}2020-01-{day:02},{depth}\n" for day, depth in enumerate(depths, first))


def deliver(bench, name, *versions, expect=0):
    for content in versions[:-1]:
        bench.drop(name, content)
        bench.run()
    bench.drop(name, versions[-1])
    return bench.run(expect).out


def depths(bench, station_id="A"):
    return {day: depth for one, day, depth in bench.rows(RAIN) if one == station_id}


def offered(printed):
    return re.search(r"\[\[withdraw]].*?reason = .*?\n", printed, re.DOTALL)[0]


def test_blanks_and_deleted_rows_leave_the_record(tmp_path):
    bench = Workbench(shutil.copytree(CASE, tmp_path / "case"), None)
    bench.run()
    assert "Warning" not in deliver(bench, "A.csv", (CASE / "A-corrected.csv").read_bytes())
    assert depths(bench) == {14: 2, 17: 18, 18: 0}
    assert bench.rows("SELECT value, kept FROM conflicts ORDER BY start_time") == [(190, None), (185, None), (180, 18)]


@slow
def test_a_rolling_window_builds_a_record_and_equals_a_rebuild(bench, tmp_path):
    printed = deliver(bench, "A.csv", days(1, 2, 3), days("", 30, 4, first=2), days(4, 5, first=4))
    assert (depths(bench), "Warning" in printed) == ({1: 1, 3: 30, 4: 4, 5: 5}, False)
    rebuilt = Workbench(shutil.copytree(bench.root, tmp_path / "rebuilt"), None)
    for folder in ("lake/tables", "lake/manifests", "lake/jobs"):
        shutil.rmtree(rebuilt.root / folder)
    assert rebuilt.cli("rebuild").status == 0
    assert_same(tables(bench), tables(rebuilt))


@slow
def test_a_rolling_counter_loses_no_rain_at_the_start_of_a_window(bench):
    rows = [f"2020-01-01 {hour:02}:00,{total}\n" for hour, total in enumerate([0, 1, 3, 6, 10, 15, 21, 28])]
    heading = "Fecha,Lluvia acumulada (mm)\n"
    deliver(bench, "A.csv", heading + "".join(rows[:5]), heading + "".join(rows[3:]))
    assert bench.value("SELECT sum(depth_mm) FROM rain") == 28


@slow
def test_a_file_put_back_is_the_record_again(bench):
    deliver(bench, "A.csv", days(1, "", 3), days(1, 20, 30), days(1, "", 3))
    assert depths(bench) == {1: 1, 3: 3}


@slow
def test_rows_deleted_at_the_end_stand_until_the_offered_lines_drop_them(bench):
    printed = deliver(bench, "A.csv", days(1, 2, 190), days(1, 20))
    assert depths(bench) == {1: 1, 2: 20, 3: 190}
    assert offered(printed) in bench.cli("status").out
    bench.write("decisions.toml", offered(printed))
    assert ("Warning" in bench.run().out, depths(bench)) == (False, {1: 1, 2: 20})


@slow
def test_a_renamed_column_takes_its_station_away_and_says_so(bench):
    rows = "2020-01-01,1,5\n2020-01-02,2,6\n"
    printed = deliver(bench, "lluvia mm.csv", f"Fecha,26013,26014\n{rows}", f"Fecha,26013,26041\n{rows}")
    assert "no longer has 26014 (rain)" in printed
    assert bench.rows("SELECT station_id FROM stations ORDER BY 1") == [("26013",), ("26041",)]
    bench.write("decisions.toml", offered(printed))
    assert ("Warning" in bench.run().out, depths(bench, "26041")) == (False, {1: 5, 2: 6})


@slow
def test_an_overwritten_download_comes_back_from_the_archive(bench):
    named = {"heading": "station_id,date,rain_mm"}
    printed = deliver(bench, "datos.csv", days(1, 2, prefix="A,", **named), days(7, 8, prefix="B,", **named))
    assert depths(bench) == {}
    bench.drop("first.csv", (bench.root / re.search(r"lake/archive/\S+", printed)[0]).read_bytes())
    bench.run()
    assert (depths(bench), depths(bench, "B")) == ({1: 1, 2: 2}, {1: 7, 2: 8})


@slow
def test_a_corrected_heading_moves_the_values_to_their_variable(bench):
    deliver(bench, "A.csv", days(1, 2), days(1, 2, heading="date,stage_m"))
    assert (depths(bench), bench.value("SELECT count(*) FROM stage")) == ({}, 2)


@slow
def test_each_member_of_a_zip_has_its_own_versions(bench):
    deliver(bench, "d.zip", zipped({"A.csv": days(1, 190, 3), "B.csv": days(5)}), zipped({"A.csv": days(1, "", 3)}))
    assert (depths(bench), depths(bench, "B")) == ({1: 1, 3: 3}, {1: 5})
    assert "latest version of d.zip gives no values" in deliver(bench, "d.zip", b"PK\x03\x04 cut short", expect=3)


@slow
@pytest.mark.parametrize(("content", "status"), [(days("x", "y"), 3), ("date,rain_mm\n", 0)])
def test_a_version_that_gives_nothing_replaces_nothing_and_says_so(bench, content, status):
    assert "earlier version are still used" in deliver(bench, "A.csv", days(1, 2), content, expect=status)
    assert depths(bench) == {1: 1, 2: 2}


@slow
def test_a_file_that_was_moved_before_its_correction_does_not_supply_the_old_value(bench):
    deliver(bench, "A.csv", days(1, 190, 3))
    (bench.root / "inbox" / "A.csv").unlink()
    deliver(bench, "norte/A.csv", days(1, 190, 3), days(1, "S/D", 3))
    assert depths(bench) == {1: 1, 3: 3}


@slow
def test_withdrawing_a_file_by_name_offers_to_keep_its_latest_version(bench):
    deliver(bench, "A.csv", days(1, 190, 3), days(1, 19, 3))
    bench.write("decisions.toml", '[[withdraw]]\nfile = "A.csv"\nreason = "The old one."\n')
    printed = bench.run().out
    assert depths(bench) == {}
    bench.write("decisions.toml", offered(printed))
    assert ("Warning" in bench.run().out, depths(bench)) == (False, {1: 1, 2: 19, 3: 3})


@slow
def test_gaugings_and_maxima_are_corrected_too(bench):
    gaugings = "date,stage_m,discharge_m3s\n2001-01-01,1,20\n{}2001-03-01,3,90\n"
    maxima = "year,duration_min,depth_mm\n2001,60,30\n2002,60,{}\n2003,60,35\n"
    for wrong in (True, False):
        bench.drop("aforos/Q.csv", gaugings.format("2001-02-01,2,500\n" if wrong else "2001-02-02,2,50\n"))
        bench.drop("A.csv", maxima.format(300 if wrong else ""))
        bench.run()
    assert bench.rows("SELECT discharge_m3s FROM gaugings ORDER BY time") == [(20,), (50,), (90,)]
    assert bench.rows("SELECT depth_mm FROM reported_maxima ORDER BY start_time") == [(30,), (35,)]
