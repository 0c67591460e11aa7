"""A few of FUNCEME's real gauges with no settings: long ones, one of a single day, one at 0,0 and an empty file."""

import zipfile

import pytest

from tests.support import Workbench, shared, zipped

pytestmark = pytest.mark.slow
NEAR_FORTALEZA = ["11", "278", "362", "363", "364"]
ODD = ["541", "600", "807"]


def test_real_gauges_reach_a_map_and_a_design_storm(tmp_path):
    with zipfile.ZipFile(shared("records/br-funceme/postos.zip")) as network:
        files = {one: network.read(f"{one}.txt") for one in NEAR_FORTALEZA + ODD}
    bench = Workbench(tmp_path, settings="")
    bench.drop("postos.zip", zipped({f"{one}.txt": content for one, content in files.items()}))
    bench.run()
    printed = {
        one: pytest.approx(sum(float(row.split(b";")[6]) for row in content.splitlines()[1:]), abs=0.01)
        for one, content in files.items()
        if one != "807"
    }
    assert dict(bench.rows("SELECT station_id, sum(depth_mm) FROM rain GROUP BY 1")) == printed
    assert sorted(bench.frame("SELECT DISTINCT station_id FROM idf")["station_id"]) == NEAR_FORTALEZA
    assert bench.rows("SELECT station_id FROM stations WHERE latitude ISNULL") == [("600",)]
    assert 'id="storm-picker"' in bench.page("index.html")
    storm = bench.cli("storm", "--at", "-3,80;-38,55", "--duration", "24h", "--return-period", 10, "--format", "csv")
    tenth = bench.frame("FROM idf WHERE adopted AND duration_min = 1440 AND return_period_yr = 10")["depth_mm"]
    assert tenth.min() < storm.table["depth_mm"].sum() < tenth.max()
