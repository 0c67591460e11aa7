import csv
import json
import re
import shutil
import zipfile
from datetime import UTC, date, datetime

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest
from python_calamine import CalamineWorkbook

from data_lake.manifest import require_manifest
from tests.support import Workbench

RAIN = "station_id,date,rain_mm\nA,2020-01-01,1.5\nO'B,2020-01-01,2\nO'B,2020-01-02,3\nZ,2020-01-01,4\n"
SAMPLE = """SELECT '01078' id, DATE '2020-03-01' AS day, TIMESTAMP '2020-03-01 08:30' AS time, 1.5 mm, NULL::INT nothing,
true yes, '=1+1' formula, '<r>&</r>' tags, DATE '1890-01-02' old"""


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    bench = Workbench(tmp_path_factory.mktemp("warehouse"))
    bench.drop("rain.csv", RAIN)
    bench.run()
    return bench


def test_a_workbook_has_real_numbers_and_dates_frozen_headings_and_no_formula(finished, tmp_path):
    assert finished.cli("query", SAMPLE, "-o", tmp_path / "a.xlsx").status == 0
    headings, row = CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_index(0).to_python()
    assert headings[:3] == ["id", "day", "time"]
    assert row[:7] == ["01078", date(2020, 3, 1), datetime(2020, 3, 1, 8, 30), 1.5, "", True, "=1+1"]
    assert (row[7], row[8]) == ("<r>&</r>", "1890-01-02")
    sheet = zipfile.ZipFile(tmp_path / "a.xlsx").read("xl/worksheets/sheet1.xml").decode()
    assert 'state="frozen"' in sheet
    assert "<f>" not in sheet


def test_each_format_holds_the_same_rows(finished, tmp_path):
    sql = (
        "SELECT a.station_id, a.depth_mm, b.depth_mm FROM rain a JOIN rain b USING (station_id, start_time) ORDER BY 2"
    )
    readers = {
        "csv": pd.read_csv,
        "parquet": pd.read_parquet,
        "json": lambda path: pd.DataFrame(json.loads(path.read_bytes())),
    }
    for ending, reader in readers.items():
        assert finished.cli("query", sql, "--output", tmp_path / f"a.{ending}").status == 0
        assert reader(tmp_path / f"a.{ending}").to_dict("list") == {
            "station_id": ["A", "O'B", "O'B", "Z"],
            "depth_mm": [1.5, 2, 3, 4],
            "depth_mm_1": [1.5, 2, 3, 4],
        }


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--format", "xlsx"], "--output"),
        (["-o", "{}/a.doc"], ".parquet"),
        (["-o", "{}/lake/manifests/000002.json"], "never writes"),
        (["-o", "{}/inbox/rain.csv"], "never writes"),
        (["-o", "{}/warehouse.duckdb", "--format", "csv"], "never writes"),
    ],
)
def test_a_wrong_output_is_refused(finished, arguments, cause):
    ended = finished.cli("query", "FROM rain", *(one.format(finished.root) for one in arguments))
    assert (ended.status, cause in ended.err) == (2, True)


def test_more_rows_than_a_sheet_holds_are_refused_and_not_cut(finished, tmp_path):
    ended = finished.cli("query", "FROM range(1048576)", "-o", tmp_path / "a.xlsx")
    assert (ended.status, "Parquet" in ended.err, (tmp_path / "a.xlsx").exists()) == (2, True, False)


def test_a_query_of_one_station_opens_no_part_of_another(finished, tmp_path):
    bench = Workbench(shutil.copytree(finished.root, tmp_path / "copy"))
    bench.run()
    parts = {
        p.station_id: bench.root / "lake" / p.path
        for p in require_manifest(bench.root / "lake").parts
        if p.table == "rain"
    }
    sql = "SELECT sum(depth_mm) mm FROM rain WHERE station_id = 'O''B'"
    parts["Z"].write_bytes(b"spoiled")
    assert bench.value(sql) == 5
    with pytest.raises(duckdb.Error):
        bench.value("SELECT sum(depth_mm) FROM rain")
    parts["A"].write_bytes(b"spoiled")
    assert bench.cli("query", sql, "--format", "csv").out == "mm\n5\n"


def test_every_view_and_column_has_a_comment(finished):
    for catalogue in ("duckdb_views()", "duckdb_columns()"):
        comments = finished.frame(f"SELECT comment FROM {catalogue} WHERE NOT internal")["comment"]
        assert len(comments) > 40
        assert (comments.str.len() > 3).all()


AS_TEXT = {
    "(SELECT max(end_time - start_time) FROM rain)": "1 day",
    "INTERVAL '1 month 90 minutes'": "1 month 01:30:00",
    "'00000000-0000-0000-0000-00000000000a'::UUID": "00000000-0000-0000-0000-00000000000a",
    "TIMETZ '07:30:00-03'": "07:30:00-03",
    "'101'::BIT": "101",
    "123::BIGNUM": "123",
    f"{2**128 - 1}::UHUGEINT": str(2**128 - 1),
    "union_value(a := 'x')": "x",
    "'a'::ENUM('a')": "a",
    "'infinity'::DATE": "infinity",
}
AS_TEXT_AND_JSON = {
    "[1, NULL]": ("[1, NULL]", [1, None]),
    "[INTERVAL 1 DAY]": ("[1 day]", ["1 day"]),
    "{'a': 1.5, 'b c': INTERVAL 2 DAY}": ("{'a': 1.5, 'b c': 2 days}", {"a": 1.5, "b c": "2 days"}),
    "MAP {'a': 1}": ("{a=1}", [["a", 1]]),
    "['nan'::DOUBLE, 'inf']": ("[nan, inf]", [None, "inf"]),
    r"'\xFF'::BLOB": (r"\xFF", r"\xFF"),
    "TIME '07:30:00'": ("07:30:00", "07:30:00"),
    f"{10**30 + 1}::HUGEINT": (str(10**30 + 1), 10**30 + 1),
    f"{2**53 + 1}::BIGINT": (str(2**53 + 1), 2**53 + 1),
} | {value: (text, text) for value, text in AS_TEXT.items()}


def test_every_type_comes_out_in_every_format(finished, tmp_path):
    sql = "SELECT " + ", ".join(f"{value} AS x" for value in AS_TEXT_AND_JSON)
    texts, values = map(list, zip(*AS_TEXT_AND_JSON.values(), strict=True))
    assert list(csv.reader(finished.cli("query", sql, "--format", "csv").out.splitlines()))[1] == texts
    assert list(json.loads(finished.cli("query", sql, "--format", "json").out)[0].values()) == values
    assert re.split(r" {3,}", finished.cli("query", sql).out.splitlines()[2].strip()) == texts
    for ending in ("xlsx", "parquet"):
        assert finished.cli("query", sql, "-o", tmp_path / f"a.{ending}").status == 0
    assert CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_index(0).to_python()[1] == texts
    stored = list(pq.read_table(tmp_path / "a.parquet").to_pylist()[0].values())
    assert (stored[:3], stored[5], stored[-len(AS_TEXT) :]) == (values[:3], b"\xff", list(AS_TEXT.values()))


def test_decimals_and_times_with_a_zone_keep_their_values(finished):
    sql = "SELECT 1.50::DECIMAL(5, 2) d, TIMESTAMPTZ '2020-01-01 07:00:00-03' t"
    (row,) = json.loads(finished.cli("query", sql, "--format", "json").out)
    assert (row["d"], datetime.fromisoformat(row["t"])) == (1.5, datetime(2020, 1, 1, 10, tzinfo=UTC))


def test_headings_are_distinct_and_no_formula(finished):
    assert finished.cli("query", 'SELECT 1 a, 2 a, 3 a_1, 4 "=b"', "--format", "csv").out == "a,a_2,a_1,'=b\n1,2,3,4\n"
