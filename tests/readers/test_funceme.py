"""FUNCEME's daily files: codes, totals, repeated months, joined files and the real network."""

import json

import pytest

from aguacero.readers import read_file
from tests.support import read, shared

HEADINGS = "Municipios;Postos;Latitude;Longitude;Anos;Meses;Total;" + ";".join(f"Dia{day}" for day in range(1, 32))
WET = [0, 4.5, 12, 0, 0.8, 22.3]


def row(month, last=(0, 0, 0, 0), total=39.6, gauge="Vale Alto;SITIO CINZA;-5.5;-39.5"):
    return ";".join([gauge, "2011", str(month), *(f"{number:.1f}" for number in [total, *WET, *[0] * 21, *last])])


def funceme(*rows, **settings):
    return read("\r\n".join([HEADINGS, *rows, ""]), "postos/11.txt", **settings)


def test_999_and_888_are_not_rain():
    result = funceme(row(3), row(4, (999, 999, 999, 888)))
    ends = result.values["end_time"].astype(str)
    assert (len(ends), ends.min(), ends.max()) == (58, "2011-03-01 07:00:00", "2011-04-27 07:00:00")
    assert result.values["value"].sum() == pytest.approx(79.2)
    assert [(one.station_id, one.name) for one in result.stations] == [("11", "SITIO CINZA")]
    assert result.refusals.empty and "printed" not in " ".join(result.assumptions)


def test_a_copy_saved_with_decimal_commas_reads_the_same():
    result = funceme(row(4, (999, 999, 999, 888)).replace(".", ","))
    assert (len(result.values), result.values["value"].max(), result.stations[0].latitude) == (27, 22.3, -5.5)


def test_a_value_on_a_day_that_does_not_exist_is_refused():
    result = funceme(row(4, (0, 0, 888, 7), total=46.6))
    assert len(result.values) == 29
    assert result.refusals["reason"].tolist() == ["there is no such date or time: 2011-4-31"]


def test_a_total_that_disagrees_is_said():
    said = " ".join(funceme(row(3), row(5, total=93.6)).assumptions)
    assert "line 3: 93.6 mm printed, 39.6 mm summed" in said


def test_a_repeated_month_counts_once_and_its_differences_are_conflicts(bench):
    rows = [row(3), row(3, (5, 0, 0, 0), total=44.6)]
    assert "the first on line 3" in " ".join(funceme(*rows).assumptions)
    bench.drop("11.txt", "\n".join([HEADINGS, *rows]))
    bench.run()
    assert bench.value("select count(*) from rain") == 31
    assert bench.value("select count(distinct end_time) from conflicts") == 1


def test_a_file_of_headings_alone_is_skipped():
    assert (funceme().status, funceme().layout) == ("skipped", "br-funceme")


def test_joined_files_stay_apart_even_for_namesakes():
    gauges = ["Ipu;SEDE;-4.5;-40.5", "Ipu;SEDE;-4.25;-40.5", "Cruz;SEDE;-3;-40"]
    result = funceme(row(3, gauge=gauges[0]), HEADINGS, *(row(3, gauge=gauge) for gauge in gauges[1:]))
    expected = {"SEDE (Ipu) -4.5 -40.5": -4.5, "SEDE (Ipu) -4.25 -40.5": -4.25, "SEDE (Cruz)": -3}
    assert {one.station_id: one.latitude for one in result.stations} == expected
    assert result.values["station_id"].value_counts().to_dict() == dict.fromkeys(expected, 31)


def test_a_hint_names_the_station():
    assert set(funceme(row(3), files=[{"station_id": "P1"}]).values["station_id"]) == {"P1"}


@pytest.mark.slow
def test_the_real_network_has_its_counts_and_sums():
    expected = json.loads(shared("records/br-funceme/expected.json").read_text("utf-8"))
    results = read_file(shared("records/br-funceme/postos.zip"))
    depths = {one.stations[0].station_id: one.values["value"] for one in results if one.status == "read"}
    assert (len(results), len(depths)) == (expected["files"], expected["all"]["stations_with_values"])
    for group, stations in (("all", depths), ("fortaleza", expected["fortaleza"]["stations"])):
        assert sum(len(depths[one]) for one in stations) == expected[group]["values"]
        assert sum(depths[one].sum() for one in stations) == pytest.approx(expected[group]["sum_mm"], abs=0.05)
