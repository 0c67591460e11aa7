"""Sonora, Germany and a Brazilian river in one project, through Prefect, with no settings."""

import json
import shutil

import numpy as np
import pytest

from aguacero.readers import read_file
from tests.support import Workbench, cli_process, shared

pytestmark = pytest.mark.slow
RIVER = "records/br-ana-hidroweb/21050000"


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    bench = Workbench(tmp_path_factory.mktemp("real"), settings="")
    inbox = bench.root / "inbox"
    for path in [*shared("records/mx-smn-daily-clicom").iterdir(), *shared("records/de-dwd-hourly").glob("*.zip")]:
        shutil.copyfile(path, inbox / path.name)
    for name in ("cotas_C_21050000.zip", "ResumoDescarga_C_21050000.zip"):
        shutil.copyfile(shared(RIVER) / name, inbox / name)
    ended = cli_process("run", "-p", bench.root)
    assert (ended.status, ended.err) == (0, "")
    return bench


def test_counts_and_sums_equal_the_facts(real):
    facts = json.loads(shared("records/facts.json").read_text("utf-8"))
    rain = [f["precipitation"] for name, f in facts.items() if name.startswith(("mx-smn-daily", "de-dwd"))]
    found = real.rows("SELECT station_id, count(*), round(sum(depth_mm), 1) FROM rain GROUP BY 1")
    assert set(found) == {(fact["station_id"], fact["count"], fact["sum"]) for fact in rain}
    stage, gaugings = (facts[f"br-ana-hidroweb/21050000/{name}_C_21050000.zip"] for name in ("cotas", "ResumoDescarga"))
    for sql, fact in [
        ("round(sum(stage_m) * 100) FROM stage WHERE statistic = 'daily_mean'", stage["stage_daily/best"]),
        ("round(sum(stage_m) * 100) FROM stage WHERE statistic = 'instant'", stage["stage_readings/level1"]),
        ("round(sum(discharge_m3s)) FROM gaugings", gaugings["gaugings_discharge/level2"]),
    ]:
        assert real.rows(f"SELECT count(*), {sql}") == [(fact["count"], fact["sum"])]


def test_rated_discharge_agrees_with_the_agencys(real):
    agency = read_file(shared(RIVER) / "vazoes_C_21050000.zip")[0].values.set_index("start_time")["value"]
    errors = (real.frame("FROM discharge_daily").set_index("date")["rated_m3s"] / agency - 1).dropna()
    assert len(errors) == len(agency)
    assert errors.abs().median() < 0.025


def test_stages_before_the_gaugings_give_a_finding_and_no_discharge(real):
    assert (
        real.value("SELECT count(discharge_m3s) FROM discharge_daily WHERE year(date) <= 1967 OR discharge_m3s = 0")
        == 0
    )
    assert real.rows("SELECT year(start_time), year(end_time) FROM findings WHERE rule = 'stage_before_rating'") == [
        (1961, 1967)
    ]


def test_sonora_and_germany_share_nothing(real):
    assert real.rows(
        "SELECT count(DISTINCT left(station_id, 1)) FROM stations WHERE region NOTNULL GROUP BY region"
    ) == [(1,), (1,)]
    assert real.value("SELECT bool_and(left(station_id, 1) = left(neighbour_id, 1)) FROM neighbours")
    assert real.value("SELECT bool_and(left(station_id, 1) = left(donors, 1)) FROM rain_daily")
    assert real.value("SELECT count(*) FROM idf WHERE station_id LIKE '26%' AND origin = 'recorder-ratios'") == 0


def test_real_storms_survive_the_checks(real):
    assert real.value("SELECT count(*) FROM rain WHERE flag = 'rejected'") == 0
    assert real.value("SELECT avg((flag = 'suspect')::INT) FROM annual_maxima WHERE station_id LIKE '0%'") <= 0.05


def test_short_records_get_a_reason_instead_of_a_quantile(real):
    short = {one for (one,) in real.rows("SELECT station_id FROM findings WHERE rule = 'short_record'")}
    assert {"26141", "26231", "26173"} <= short
    assert not short & set(real.frame("FROM idf")["station_id"])


@pytest.mark.parametrize("duration", [60, 1440])
def test_ten_year_depths_are_near_kostra(real, duration):
    kostra = json.loads(shared("records/de-dwd-hourly/expected.json").read_text("utf-8"))
    ours = dict(
        real.rows(
            f"SELECT station_id, depth_mm FROM idf WHERE adopted AND duration_min = {duration} AND return_period_yr = 10"
        )
    )
    at = kostra["return_periods_years"].index(10)
    ratios = [
        ours[one] / cell["depth_mm_by_duration_min"][str(duration)][at] for one, cell in kostra["stations"].items()
    ]
    assert 0.8 <= np.median(ratios) <= 1.15
