"""Damaged and oversized files are refused with a cause; no reader fails on them."""

import io
import random
import zipfile

import pytest

from aguacero.project.settings import Settings
from aguacero.readers import read_bytes, read_file
from tests.readers.sheets import ods, xlsx
from tests.support import FIXTURES, QUICK, Workbench, read, zipped

GRID = [["Lluvia (mm)"], ["Año 1990"], ["Día", "Ene", "Feb", "Mar"], [1, 1.5, 2, 0], [2, 0, 3, 1], ["Total", 1.5, 5, 1]]
SAMPLES = {path.name: path.read_bytes() for path in sorted((FIXTURES / "layouts").iterdir()) if path.is_file()} | {
    "grid.xlsx": xlsx({"S": GRID}),
    "grid.ods": ods({"S": GRID}),
    "grid.csv": "\n".join(";".join(map(str, row)) for row in GRID).encode(),
    "storm.csv": b"Fecha,Hora,Lluvia acumulada (mm)\n14/09/1998,23:00,0\n,23:30,9.8\n,00:15,1.5\n",
    "aforos.csv": b"station_id,time,stage_m,discharge_m3s,q_sigma\nA,2020-01-13 10:00,1,20,1\nA,2020-02-13 10:00,2,50,2\n",
    "maxima.csv": "Año,5 min,1 h\n1990,8,30\n1991,9,25\n".encode(),
}


def damaged(data, rng):
    at, lines = rng.randrange(len(data)), data.split(b"\n")
    line = rng.randrange(len(lines))
    return rng.choice(
        [
            data[:at],
            data[:at] + bytes([rng.randrange(256)]) + data[at + 1 :],
            data[:at] + data[at + rng.randrange(1, 30) :],
            data[:at] + rng.choice([b'"', b";", b",", b"\t", b"\n", b"9999", b"-"]) + data[at:],
            b"\n".join(lines[:line] + lines[line + 1 :]),
            b"\n".join(lines[: line + 1]),
        ]
    )


@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 60), marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", SAMPLES)
def test_no_damage_makes_a_reader_fail(name, seeds):
    for seed in seeds:
        for result in read_bytes(name, damaged(SAMPLES[name], random.Random(f"{name} {seed}"))):
            assert "unexpectedly" not in (result.message or ""), seed


@pytest.mark.parametrize(
    "name",
    [
        "inmet.csv",
        "ideam_dhime.csv",
        "ideam_printout",
        "ghcn.dly",
        "waterml.xml",
        "toa5.dat",
        "eccc_idf.txt",
        "grid.xlsx",
    ],
)
def test_a_download_cut_within_its_data_is_refused(name):
    cut = {"ideam_printout": 45, "eccc_idf.txt": 80, "ideam_dhime.csv": 30}.get(name, 12)
    assert read(SAMPLES[name][:-cut], name).status == "refused"


def test_xml_entities_are_not_expanded():
    result = read(b'<!DOCTYPE a [<!ENTITY n "125">]>' + SAMPLES["waterml.xml"].replace(b">125<", b">&n;<"))
    assert (result.status, "DOCTYPE" in result.message) == ("refused", True)


def test_a_file_above_the_limit_is_not_opened(tmp_path):
    (tmp_path / "a.csv").write_text("date,rain_mm\n" * 100)
    (result,) = read_file(tmp_path / "a.csv", Settings(reading={"max_file_mb": 0.001}))
    assert "max_file_mb" in result.message


def test_a_sheet_that_repeats_a_cell_without_end_is_not_opened():
    with zipfile.ZipFile(io.BytesIO(ods({"S": [[1]]}))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    content = members["content.xml"].replace(
        b"<table:table-row", b'<table:table-row table:number-rows-repeated="99999"'
    )
    content = content.replace(b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="999"')
    assert "spans over" in read(zipped(members | {"content.xml": content})).message


def test_a_mistyped_year_in_a_complete_file_allocates_no_millennia():
    result = read("date,rain_mm\n2020-01-01,1\n2020-01-04,1\n9202-01-05,1", files=[{"complete": True}])
    assert (len(result.record), len(result.refusals)) == (4, 1)


@pytest.mark.slow
def test_neither_a_member_nor_a_station_makes_a_path_outside_the_project(tmp_path):
    bench = Workbench(tmp_path / "a" / "b" / "project", QUICK)
    bench.drop("a.zip", zipped({"../../x.csv": "station_id,date,rain_mm\n../../../y,2020-01-01,1\n"}))
    bench.run()
    assert bench.rows("select station_id from stations") == [("../../../y",)]
    assert all(path.is_relative_to(bench.root) for path in tmp_path.rglob("*") if path.is_file())
