"""SMN daily, HidroWeb and DWD, on made-up files."""

from aguacero.project.settings import Settings
from aguacero.readers import read_bytes
from tests.support import FIXTURES, pairs, read, zipped


def fixture(name):
    return (FIXTURES / "layouts" / name).read_bytes()


def test_smn_daily():
    result = read(fixture("smn_daily.txt"))
    assert pairs(result) == [("1999-02-01 08:00", 0), ("1999-02-02 08:00", 12.5), ("1999-02-05 08:00", 3)]
    assert list(result.values["source_line"]) == [12, 13, 15]
    (station,) = result.stations
    assert (station.station_id, station.name, station.latitude, station.elevation_m) == (
        "01999",
        "PEÑA ALTA",
        21.5,
        1411,
    )


def test_hidroweb_rain_has_its_statuses_and_levels():
    values = read(fixture("hidroweb_chuvas.csv")).values.sort_values(["checked", "start_time"])
    assert list(zip(values["value"], values["flag"], values["checked"], strict=True)) == [
        (1.5, "ok", False),
        (2, "estimated", False),
        (3, "suspect", False),
        (40.2, "accumulated", False),
        (1.6, "ok", True),
    ]
    assert set(values["station_id"]) == {"00999001"}


def test_hidroweb_refuses_the_thirtieth_of_february():
    assert list(read(fixture("hidroweb_chuvas.csv")).refusals["reason"]) == [
        "there is no such date or time: day 30 of 01/02/2001"
    ]


def test_hidroweb_stage_is_in_centimetres_and_7777_is_none():
    result = read(fixture("hidroweb_cotas.csv"))
    assert pairs(result) == [("2001-03-01", 1.21), ("2001-03-01 07:00", 1.2), ("2001-03-01 17:00", 1.22)]
    assert list(result.refusals["text"]) == ["7777"]


def test_hidroweb_gaugings():
    values = read(fixture("hidroweb_resumo.csv")).values
    assert (list(values["stage_m"]), list(values["value"])) == ([2.89, 1.5], [80.302, 20])
    assert str(values["start_time"][0]) == "2020-11-28 15:29:00"


def test_a_hidroweb_download_cut_short_is_refused():
    assert "middle of a row" in read(fixture("hidroweb_cotas.csv")[:-100]).message


def test_dwd_hourly_is_utc_and_takes_its_latest_position():
    members = {
        "produkt_rr_stunde.txt": fixture("dwd_produkt.txt"),
        "Metadaten_Geographie_00042.txt": fixture("dwd_geographie.txt"),
    }
    product, metadata = read_bytes("a.zip", zipped(members), Settings(utc_offset=1))
    assert pairs(product, "end_time") == [("2001-01-01 23:00", 0.4), ("2001-01-02 01:00", 7.1)]
    assert [(s.station_id, s.name, s.latitude) for s in product.stations] == [("00042", "Brückdorf", 51.3)]
    assert metadata.status == "skipped"
