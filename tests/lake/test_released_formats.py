"""Lakes that released versions wrote. Never write these fixtures again; add one for each new format."""

import zipfile

import pytest

from data_lake.tables import VIEWS
from tests.support import FIXTURES, Workbench

DEPTHS = "SELECT depth_mm FROM rain WHERE station_id = '007' ORDER BY start_time"


@pytest.fixture
def old(tmp_path):
    """Two runs, the second revising a value. The inbox is gone, and the stored pages were left out for their size."""
    with zipfile.ZipFile(FIXTURES / "lake-format-1.zip") as archive:
        archive.extractall(tmp_path)
    return Workbench(tmp_path, settings=None)


def test_format_1_opens_as_it_is(old):
    assert [
        old.cli("query", DEPTHS, "--as-of", run, "--format", "csv").table["depth_mm"].tolist() for run in (1, 2)
    ] == [[1, 2], [1, 20]]
    assert old.cli("query", " UNION ALL ".join(f"SELECT count(*) FROM {view.name}" for view in VIEWS)).status == 0
    assert old.cli("storm", "--station", "santa-catarina", "--duration", "1h", "--return-period", 10).status == 0
    assert "Run 2" in old.cli("status").out


def test_format_1_runs_on_from_its_archive_alone(old):
    old.run()
    assert old.rows(DEPTHS) == [(1,), (20,)]
    assert old.value("SELECT count(*) FROM reported_maxima") == 60
    assert old.rows("SELECT run_id FROM runs ORDER BY 1") == [(1,), (2,), (3,)]
