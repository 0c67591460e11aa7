"""The lines that the pages offer are pasted, and what then happens is compared with what was promised."""

import html
import re

import numpy as np
import pandas as pd
import pytest

from tests.support import daily_rain

HUNDRED_YEARS = "WHERE adopted AND return_period_yr = 100"
DESIGN = f"""SELECT station_id, depth_mm FROM idf {HUNDRED_YEARS} AND duration_min = 1440
UNION ALL SELECT station_id, discharge_m3s FROM flood_quantiles {HUNDRED_YEARS}"""


@pytest.mark.slow
def test_findings_are_ranked_by_what_their_lines_do_when_pasted(bench):
    for seed, (name, slip) in enumerate({"A": 250, "B": 330}.items()):
        rain = daily_rain(11, seed)
        rain["2004-06-01"], rain["2006-03-01":"2006-03-06"] = slip, 7.5
        bench.drop(f"{name}.csv", rain)
    bench.drop(
        "Q.csv", "year,peak_m3s\n" + "".join(f"{1990 + n},{100 + 37 * n % 90}\n" for n in range(14)) + "2004,9000\n"
    )
    hours = pd.date_range("2020-01-01", periods=500, freq="h", name="time")
    stage = pd.Series(1 + 0.2 * np.sin(np.arange(500) / 40), hours, name="stage_m").round(3)
    bench.drop("H.csv", stage.mask(hours == "2020-01-10 05:00", 6))
    bench.drop("broken.csv", "date,rain_mm\n")
    bench.drop("broken.zip", b"PK\x03\x04 cut short")
    bench.run(expect=3)
    before = dict(bench.rows(DESIGN))
    promised = dict(bench.rows("SELECT station_id, effect FROM attention WHERE effect <> 0"))
    offered = [html.unescape(lines) for lines in re.findall(r"<pre>(.*?)</pre>", bench.page("index.html"), re.DOTALL)]
    offered_for = [found[1] for lines in offered if (found := re.search(r'station_id = "(\w)"', lines))]
    assert offered[0].startswith("[[withdraw]]")
    assert offered_for[:3] == ["Q", "B", "A"]
    assert sorted(offered_for[3:]) == ["A", "B", "H"]

    bench.write("decisions.toml", "\n\n".join(offered))
    bench.run()
    after = dict(bench.rows(DESIGN))
    assert {one: after[one] / before[one] - 1 for one in "ABQ"} == pytest.approx(promised, abs=0.005)
    assert bench.rows("SELECT rules FROM attention WHERE decision IS NOT NULL OR rules = 'unmatched_decision'") == []
    assert bench.rows("SELECT station_id, count(*) FROM rain WHERE flag = 'rejected' GROUP BY 1 ORDER BY 1") == [
        ("A", 7),
        ("B", 7),
    ]
    assert bench.value("SELECT count(*) FROM stage WHERE flag = 'rejected'") == 1


def test_a_suspect_maximum_gets_its_lines_however_many_came_before_it(bench):
    rain = daily_rain(11)
    for month in pd.date_range("2000-01-10", periods=30, freq="100D"):
        rain[month : month + pd.Timedelta(days=5)] = 3.5
    rain["2010-06-01":"2010-06-06"] = 60
    bench.drop("A.csv", rain)
    bench.run()
    rows = bench.frame("FROM attention WHERE effect <> 0")
    assert len(rows)
    assert rows["start_time"].between("2010-06-01", "2010-06-06").all()
    assert rows["decision"].str.contains("start = 2010-06-0").all()
    assert bench.value("SELECT decision FROM attention WHERE message LIKE '%more values%'") is None


@pytest.mark.parametrize("action", ["accept", "reject"])
@pytest.mark.slow
def test_the_lines_of_a_long_doubt_touch_neither_other_doubts_nor_sound_values(bench, action):
    rain = daily_rain(11)
    rain["2003":"2004"] = (rain["2003":"2004"] / 5).round() * 5
    rain["2003-06-01"] = 330
    bench.drop("A.csv", rain)
    bench.run()
    doubted = bench.value("SELECT count(*) FROM rain WHERE flag = 'suspect'")
    ((lines, effect),) = bench.rows("SELECT decision, effect FROM attention WHERE rules = 'resolution_change'")
    assert abs(effect) < 0.05
    bench.write("decisions.toml", lines.replace('action = "accept"', f'action = "{action}"'))
    assert "has changed since" in bench.cli("storm", "--station", "A", "--duration", "1d", "--return-period", 10).err
    bench.run()
    assert bench.rows("SELECT depth_mm FROM rain WHERE flag = 'suspect'") == [(330,)]
    assert bench.value("SELECT count(*) FROM rain WHERE flag = 'rejected'") == (doubted - 1) * (action == "reject")
    assert "has changed" not in bench.cli("storm", "--station", "A", "--duration", "1d", "--return-period", 10).err
