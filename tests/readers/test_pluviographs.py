"""Charts, counters and buckets: depth is conserved, and only what is known to be dry counts as dry."""

import numpy as np
import pandas as pd
import pytest

from aguacero.readers import read_file
from aguacero.readers.running_totals import increments
from tests.support import QUICK, Workbench, pairs, read


def depths(totals, gaps_min=10, **options):
    times = np.cumsum(np.broadcast_to(gaps_min, len(totals))).astype(float)
    return increments(times, np.array(totals, float), np.arange(len(totals)) == 0, **options)


@pytest.mark.parametrize(
    ("totals", "expected"),
    [
        ([0, 5, 4.9, 5, 4.8, 7], [0, 5, 0, 0, 0, 2]),
        ([3, 9.6, 0.8, 9.9, 2], [0, 6.6, 1.2, 9.1, 2.1]),
        ([120, 150, 1, 3], [0, 30, 1, 2]),
        ([0, 0.2, 0, 0.2], [0, 0.2, 0, 0.2]),
        ([150, 151, 0, 152], [0, 1, 0, 1]),
        ([150, 160, 140, 141], [0, 10, 0, 1]),
    ],
    ids=["jitter", "siphon", "reset", "daily reset", "dropout", "partial fall"],
)
def test_why_a_running_total_falls(totals, expected):
    assert depths(totals).depth_mm.tolist() == pytest.approx(expected)


def test_a_fall_that_nothing_explains_is_doubtful():
    assert depths([150, 160, 140, 141]).doubtful.tolist() == [False, False, True, False]


def test_the_siphon_can_be_declared():
    assert depths([0, 7, 2]).depth_mm.sum() == 9
    assert depths([0, 7, 2], siphon_mm=10).depth_mm.sum() == 12


def test_a_siphon_digitised_at_top_and_bottom_loses_no_rain():
    rows = ["23:10,0", "23:35,10", "23:35,0.2", "00:07,4.2"]
    result = read("Fecha: 14/09/1998\nHora,Lluvia acumulada (mm)\n" + "\n".join(rows))
    assert pairs(result, "end_time") == [
        ("1998-09-14 23:10", 0),
        ("1998-09-14 23:35", 10),
        ("1998-09-14 23:35:01", 0),
        ("1998-09-15 00:07", 4),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Tormenta del 14 de septiembre de 1998\nHora,Lluvia parcial (mm)\n23:00,0\n23:30,2\n00:15,3",
        "Fecha,Hora,Lluvia acumulada (mm)\n14/09/1998,23:00,0\n,23:30,2\n,00:15,5",
        "Fecha,Hora,Lluvia acumulada (mm)\n14/09/1998,23,0\n14/09/1998,23.5,2\n15/09/1998,0.25,5",
        "1998-09-14\nHora,Intensidad (mm/h)\n23:00,0\n23:30,4\n00:15,4",
        "1998-09-14\nHora,Lluvia (mm)\n23:00,\n,2\n23:30,\n,3\n00:15,",
        "Fecha,Hora inicio,Hora fin,Lluvia (mm)\n14/09/1998,23:00,23:30,2\n,23:30,00:15,3",
        "start_time,end_time,rain_mm\n1998-09-14 23:00,1998-09-14 23:30,2\n1998-09-14 23:30,1998-09-15 00:15,3",
        "1998-09-14\ntime_min,cumulative_mm\n1380,0\n1410,2\n1455,5",
    ],
)
def test_one_storm_however_it_is_tabulated(text):
    result = read(text)
    assert result.status == "read", result.message
    wet = result.values[result.values["value"] > 0]
    assert [(str(r.start_time), str(r.end_time), r.value, r.support) for r in wet.itertuples()] == [
        ("1998-09-14 23:00:00", "1998-09-14 23:30:00", 2, "breakpoints"),
        ("1998-09-14 23:30:00", "1998-09-15 00:15:00", 3, "breakpoints"),
    ]


def test_an_undated_storm_can_be_looked_at_but_not_stored(tmp_path):
    text = "Hora,Lluvia acumulada (mm)\n10:00,0\n10:20,3"
    (tmp_path / "a.csv").write_text(text)
    assert read_file(tmp_path / "a.csv")[0].values["value"].sum() == 3
    assert 'date = "' in read(text).message


def test_a_running_total_under_a_plain_heading_is_asked_about():
    times = pd.date_range("2020-01-01", periods=30, freq="10min")
    text = "Fecha,Lluvia (mm)\n" + "\n".join(f"{time},{n}" for n, time in enumerate(times))
    assert "cumulative = true" in read(text).message
    assert read(text, files=[{"cumulative": True}]).values["value"].sum() == 29


def test_a_missing_value_stays_unknown_in_a_complete_file():
    result = read("date,rain_mm\n2020-01-01,1\n2020-01-03,S/D\n2020-01-05,2", files=[{"complete": True}])
    assert sorted(result.record["start_time"].dt.day) == [1, 2, 4, 5]


STORMS = """Tormenta 1: 2001-01-01
Hora,Lluvia acumulada (mm)
00:00,0
00:05,1

Tormenta 2: 2001-06-10
Hora,Lluvia acumulada (mm)
23:40,0
23:45,8
23:50,10
23:50,0
00:20,6
01:00,5.9
01:10,7

Tormenta 3: 2001-12-31
Hora,Lluvia acumulada (mm)
23:00,0
23:59,2
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    hints = '[[files]]\nmatch = "complete.csv"\ncomplete = true\n'
    bench = Workbench(tmp_path_factory.mktemp("recorders"), QUICK + "maxima.durations_min = [5, 60]\n" + hints)
    bench.drop("storms.csv", STORMS)
    bench.drop("complete.csv", STORMS)
    tips = [pd.Timestamp("2001-01-01 00:00:07"), *pd.date_range("2001-06-10 12:00:30", periods=50, freq="6s")]
    tips += [
        tips[-1],
        *pd.date_range("2001-02-01 03:17:11", periods=11, freq="30D"),
        pd.Timestamp("2001-12-31 23:59:07"),
    ]
    bench.drop("tips.csv", "time,rain_mm\n" + "\n".join(f"{time},0.2" for time in sorted(tips)))
    hours = pd.date_range("2001-01-01", "2002-01-01", freq="h")
    rain = pd.Series(np.where(hours.hour == 15, hours.day / 10, 0), hours)
    counter = rain.groupby(hours.month + 12 * hours.year).cumsum().round(1)
    bench.drop("counter.csv", counter.rename("Lluvia acumulada (mm)").rename_axis("Fecha"))
    bench.run()
    return bench


@pytest.mark.parametrize(
    ("station", "total_mm", "coverage", "maxima_mm"),
    [
        ("storms", 20, 0, [8, 16]),
        ("complete", 20, 1, [8, 16]),
        ("tips", 12.8, 1, [10, 10.2]),
        ("counter", (7 * 496 + 4 * 465 + 406) / 10, 1, [3.1]),
    ],
)
def test_totals_coverage_and_maxima_through_a_run(project, station, total_mm, coverage, maxima_mm):
    where = f"where station_id = '{station}'"
    assert project.value(f"select sum(depth_mm) from rain {where} and flag <> 'rejected'") == pytest.approx(total_mm)
    maxima = project.frame(f"select * from annual_maxima {where} and year = 2001 order by duration_min")
    assert maxima["depth_mm"].tolist() == pytest.approx(maxima_mm, abs=0.01)
    assert maxima["coverage"].tolist() == pytest.approx([coverage] * len(maxima_mm), abs=0.001)


def test_implied_dry_time_is_not_counted_as_read_and_conflicts_with_nothing(project):
    assert project.value("select values_read from files where source_file = 'tips.csv'") == 64
    assert project.value("select count(*) from conflicts") == 0
    assert project.value("select count(*) from rain where flag = 'rejected'") == 0
