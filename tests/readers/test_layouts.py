"""What holds for every layout: it takes only its own files, obeys the hints, and names what it leaves."""

import re

import pytest

from aguacero.readers.source import Source
from tests.readers.layouts import fixture, layouts_of, unused
from tests.readers.sheets import xlsx
from tests.support import FIXTURES, pairs, read

FILES = sorted(path for path in (FIXTURES / "layouts").iterdir() if path.is_file())


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_no_file_has_two_layouts(path):
    assert len(layouts_of(Source(path.name, path.read_bytes()))) <= 1


@pytest.mark.parametrize(
    "text",
    [
        "Estacao;Data;Hora;Precipitacao\n82001;14/01/1990;1200;7,5\n",
        "Data Medicao;Chuva (mm)\n14/01/1990;7,5\n",
        "STATION,DATE,PRCP\nEl Salto,2011-03-14,4.5\n",
        "station,date,prcp\nestacion01,2011-03-14,4.5\n",
        "ID,PARAM,Date,Value\nP1,rain,2020-05-13,40\n",
        "YYYY-MM-DD;hh:mm;Value\n1999-03-13;07:00;52\n",
        "Date,Time,Temp,Rain\n14/03/11,0:10,18,0.4\n",
        "YEAR,MO,DY,RAIN\n2011,3,14,4.5\n",
        "time,latitude,longitude,elevation,precipitation (mm)\n2022-04-14T13:00,4,-74,10,1\n",
        "P1 1990 1 22.5 14.0 30.1 9.5\n",
        "P1 1990 1 2 3 4 5 6 7 8 9 10 11 12\n",
    ],
)
def test_a_hand_kept_table_is_no_layout(text):
    assert layouts_of(Source("P1.csv", text.encode())) == []


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("bdmep.txt", "'TempMaxima', 'TempMinima'"),
        ("power.csv", "'T2M'"),
        ("davis.txt", "'Temp Out', 'Hi Temp', 'Low Temp', 'Out Hum', 'Bar', 'Rain Rate':"),
        ("usgs_api.csv", "00010"),
        ("ghcn.dly", "TMAX"),
        ("toa5.dat", "Lvl_m_Max"),
        ("smn_daily.txt", "EVAP"),
        ("qc00999003.txt", "'#5', '#6'"),
    ],
)
def test_what_is_passed_over_is_named(name, named):
    assert named in unused((FIXTURES / "layouts" / name).read_bytes())


@pytest.mark.parametrize("name", ["noaa_daily.csv", "noaa_hourly.csv", "hydat.csv", "grdc.day", "hobo.csv"])
def test_bookkeeping_is_not_named(name):
    assert unused(fixture(name)) == ""


def test_a_hinted_zone_wins_over_the_formats():
    result = read(fixture("bdmep_portal.csv"), files=[{"utc_offset": -3}])
    assert pairs(result, "end_time")[0] == ("2020-01-14 03:00", 0.2)


def test_a_hinted_date_order_wins_over_the_agencys_but_the_projects_does_not():
    text = fixture("bdmep.txt").replace("14/01", "04/01").replace("15/01", "05/01").replace("16/01", "06/01")
    assert pairs(read(text, files=[{"date_order": "month-first"}]), "end_time")[0][0] == "1990-04-01 12:00"
    assert pairs(read(text, reading={"date_order": "month-first"}), "end_time")[0][0] == "1990-01-04 12:00"


@pytest.mark.parametrize("name", ["noaa_hourly.csv", "hydat.csv", "power.csv"])
def test_a_column_that_a_user_added_does_not_hide_the_layout(name):
    lines = [re.sub("^([^,]*),", r"\1,x,", line) for line in fixture(name).splitlines()]
    assert pairs(read("\n".join(lines) + "\n")) == pairs(read(fixture(name)))


def test_columns_in_another_order():
    daily = read("PRCP,DATE,STATION\n0.18,2011-03-14,USC00999001\n")
    hydat = read("SYM,Value,Date,PARAM,ID\nE,4.5,2001/03/14,1,99ZZ002\n")
    assert (pairs(daily), list(hydat.values["flag"])) == ([("2011-03-14", 4.572)], ["estimated"])


def test_codes_that_became_decimal_numbers():
    assert pairs(read(fixture("hydat.csv").replace(",1,", ",1.0,"))) == pairs(read(fixture("hydat.csv")))


def test_a_series_of_no_use_does_not_hide_the_rain_on_another_sheet():
    sheets = {
        f"Historicos-Estacion {code}": [["Fecha y Hora", f"Valor [{unit}]"], ["14/07/2010 00:00", "20.5"]]
        for code, unit in ((9901, "ºC"), (9902, "m3/seg"))
    }
    assert list(read(xlsx(sheets)).values["station_id"]) == ["9902"]
    assert "Valor [ºC]" in unused(xlsx(sheets))
