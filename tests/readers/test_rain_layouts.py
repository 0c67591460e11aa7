"""The variants of the layouts of rain, and what they ask."""

import pytest

from tests.readers.layouts import answers, covered_h, depths, fixture, unused
from tests.readers.sheets import xlsx
from tests.support import FIXTURES, pairs, read

PORTAL = "Nome: SERRA\nCodigo Estacao: {}\nPeriodicidade da Medicao: X\n\nData Medicao;{};\n{}\n"
POWER = "-BEGIN HEADER-\nDates: in UTC\n{}\n-END HEADER-\n{}\n"
PLACES = "latitude,longitude,elevation,utc_offset_seconds,timezone\n4.5,-74,10,-18000,X\n\n"
CDO = "STATION,NAME,DATE,PRCP,TMAX\n" + "".join(f"USC00999001,A,2011-03-1{n},{{}},{{}}\n" for n in (3, 4))
HPD = "STATION,DATE,HPCP\n" + "".join(f"COOP:999901,20110301 0{n}:00,{{}}\n" for n in (1, 2))
DAYS = ";".join(f"Clima{day:02}" for day in range(1, 32))


@pytest.mark.parametrize(
    ("code", "headings", "row", "span"),
    [
        ("89998", "PRECIPITACAO TOTAL, DIARIO(mm)", "2020-01-14;7.5;", ("2020-01-13 12:00", "2020-01-14 12:00")),
        ("89998", "Hora Medicao;PRECIPITACAO TOTAL, HORARIO(mm)", "2020-01-14;0000;null;\n2020-01-14;1200;7.5;", ("2020-01-13 12:00", "2020-01-14 12:00")),
        ("A998", "PRECIPITACAO TOTAL, DIARIO (AUT)(mm)", "2020-01-14;7,5;", ("2020-01-14", "2020-01-15")),
        ("A998", "Hora Medicao;PRECIPITACAO TOTAL, HORARIO(mm)", "2020-01-14;100;7,5;", ("2020-01-14", "2020-01-14 01:00")),
        ("89998", "NUMERO DE DIAS COM PRECIP. PLUV, MENSAL(número);PRECIPITACAO TOTAL, MENSAL(mm)", "2020-01-31;3;7.5;", ("2020-01-01", "2020-02-01")),
    ],
)  # fmt: skip
def test_the_time_that_a_bdmep_value_covers(code, headings, row, span):
    result = read(PORTAL.format(code, headings, row))
    assert pairs(result) + pairs(result, "end_time") == [(time, 7.5) for time in span]


def test_bdmep_asks_when_a_conventional_gauge_has_rain_at_other_hours():
    text = fixture("bdmep.txt").replace("15/01/1990;0000;;", "15/01/1990;0000;3;")
    assert {"step_min": 720} in answers(text)
    assert set(read(text, files=[{"step_min": 720}]).values["step_min"]) == {720}


@pytest.mark.parametrize(("unit", "depth_mm"), [("mm/hour", 12), ("mm/day", 0.5), ("in/hour", 304.8)])
def test_power_names_an_hour_by_its_start(unit, depth_mm):
    text = POWER.format(f"PRECTOTCORR  Precipitation ({unit})", "YEAR,MO,DY,HR,PRECTOTCORR\n2020,1,14,23,12")
    assert pairs(read(text, utc_offset=-5), "end_time") == [("2020-01-14 19:00", pytest.approx(depth_mm))]


@pytest.mark.parametrize(("parameter", "expected"), [("PRECTOTCORR", [62, 87]), ("PRECTOTCORR_SUM", [2, 3])])
def test_a_power_month_is_a_daily_mean_or_a_total(parameter, expected):
    rows = f"PARAMETER,YEAR,JAN,FEB,DEC,ANN\nT2M,2020,20,21,22,21\n{parameter},2020,2,3,-999,2.5"
    assert depths(read(POWER.format(f"{parameter}  Precipitation (mm/day)", rows))) == expected


def test_each_cell_of_a_power_region_is_a_station():
    rows = "LAT,LON,YEAR,MO,DY,PRECTOTCORR\n4.5,-75,2020,1,14,1\n5,-75,2020,1,14,2"
    result = read(POWER.format("PRECTOTCORR  Precipitation (mm/day)", rows))
    assert list(result.values["station_id"]) == ["POWER_4.5N_75W", "POWER_5N_75W"]


def test_power_without_its_header_has_no_unit():
    text = "YEAR,DOY,T2M,PRECTOTCORR\n2021,365,20,1.5\n2021,366,20,2\n"
    assert answers(text) == [{"unit": "mm"}, {"unit": "in"}]
    result = read(text, files=[{"unit": "mm"}])
    assert (pairs(result), len(result.refusals)) == ([("2021-12-31", 1.5)], 1)


def test_open_meteo_names_what_it_leaves():
    said = unused(fixture("open_meteo.csv"))
    assert all(name in said for name in ("'rain (mm)'", "probability", "precipitation_sum"))
    assert "'precipitation (mm)'" not in said


@pytest.mark.parametrize(("column", "expected"), [("rain", [0, 1.1, 0.4]), ("precipitation_sum (mm)", [6.7])])
def test_open_meteo_obeys_the_column(column, expected):
    assert depths(read(fixture("open_meteo.csv"), files=[{"column": column}])) == expected


def test_open_meteo_locations_have_their_own_clocks():
    text = "location_id,latitude,longitude,elevation,utc_offset_seconds\n0,4,-74,10,-18000\n1,40,-3,600,3600\n\n"
    text += "location_id,time,precipitation (inch)\n"
    text += "".join(f"{place},2022-04-14T0{hour}:00,0.5\n" for place in (0, 1) for hour in (2, 3))
    result = read(text)
    assert pairs(result, "end_time")[::2] == [("2022-04-14 07:00", 12.7), ("2022-04-14 01:00", 12.7)]
    assert [(one.station_id, one.latitude) for one in result.stations] == [("P1_0", 4), ("P1_1", 40)]


def test_open_meteo_in_unix_time_and_with_discharge():
    # 86,400 s times 19,000 days is 8 January 2022; 18,000 s later it is midnight at UTC-5.
    result = read(PLACES + f"time,river_discharge (m³/s)\n{86400 * 19000 + 18000},31.5\n")
    assert (pairs(result), result.values["variable"][0]) == ([("2022-01-08", 31.5)], "discharge")


def test_open_meteo_asks_which_model():
    text = PLACES + "time,precipitation_sum_era5 (mm),precipitation_sum_gfs (mm)\n2022-04-14,1,2\n"
    assert [depths(read(text, files=[entry])) for entry in answers(text)] == [[1], [2]]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("0.18", 51, "1.00", 52), [4.572, 25.4]),
        (("4.5", 10.6, "12.0", 11), [4.5, 12]),
        (("4.5", 10, "120.0", 11), [4.5, 120]),
        ((45, 157, 120, 164), [4.5, 12]),
    ],
)
def test_noaa_daily_takes_the_unit_that_the_numbers_prove(cells, expected):
    assert depths(read(CDO.format(*cells))) == expected


@pytest.mark.parametrize("cells", [("0.5", 51, "1.2", 52), (45, 30, 12, 31), ("4.57", 51, "11.94", 52)])
def test_noaa_daily_asks_where_they_prove_none(cells):
    assert answers(CDO.format(*cells))[-2:] == [{"unit": "mm"}, {"unit": "in"}]
    assert depths(read(CDO.format(*cells), files=[{"unit": "mm"}])) == [float(cells[0]), float(cells[2])]


def test_noaas_missing_code_proves_no_unit():
    assert answers(CDO.format("0.5", 51, 9999, 9999)) == [{"unit": "mm"}, {"unit": "in"}]


@pytest.mark.parametrize("headings", ["", "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n"])
def test_ghcn_by_station_is_in_tenths(headings):
    text = headings + "USC00999001,20110313,TMAX,157,,,7,0700\nUSC00999001,20110313,PRCP,45,,X,7,0700\n"
    result = read(text)
    assert (pairs(result), result.values["flag"][0]) == ([("2011-03-13", 4.5)], "suspect")
    assert "'TMAX'" in unused(text)


@pytest.mark.parametrize("has_flags", [True, False])
def test_noaa_hourly_is_dry_between_rows_but_not_in_an_outage(has_flags):
    lines = fixture("noaa_hourly.csv").splitlines()
    result = read("".join((line if has_flags else line.rsplit(",", 2)[0]) + "\n" for line in lines))
    # Of 23 hours, 07:00 to 12:00 is missing, and so is the accumulation from 14:00 until its last hour.
    assert covered_h(result) == 23 - 5 - 5
    assert list(result.values["flag"]) == ["ok", "ok", "accumulated", "ok"]


def test_a_month_without_a_noaa_row_was_not_dry():
    assert covered_h(read(HPD.format("0.10", "0.20").replace("20110301 02", "20110501 02"))) == 2


def test_noaa_hourly_as_text_under_a_ruler():
    text = "STATION     DATE           HPCP \n----------- -------------- ----\nCOOP:999901 20110304 15:00 0.20\n"
    assert pairs(read(text), "end_time") == [("2011-03-04 15:00", 5.08)]


def test_noaa_hourly_asks_about_whole_numbers_and_multiples_of_a_hundredth_of_an_inch():
    assert answers(HPD.format(10, 20))[:2] == [{"unit": "in", "scale": 0.01}, {"unit": "0.1 mm"}]
    assert answers(HPD.format("0.25", "2.54")) == [{"unit": "mm"}, {"unit": "in"}]


def test_davis_with_tabs_in_millimetres():
    text = "\t\tTemp\tHi\tLow\t\tRain\nDate\tTime\tOut\tTemp\tTemp\tRain\tRate\n"
    text += "".join(f"14/03/11\t0:{n}0\t18\t18\t18\t{rain}\t0.0\n" for n, rain in ((1, "0.40"), (2, "1.20")))
    assert pairs(read(text), "end_time") == [("2011-03-14 00:10", 0.4), ("2011-03-14 00:20", 1.2)]
    assert answers(text.replace("0.40", "0.4")) == [{"unit": "mm"}, {"unit": "in"}]


def test_a_davis_row_that_lost_a_cell_is_refused():
    result = read(fixture("davis.txt").replace("   90  29.911  0.50", "  29.911  0.50"))
    assert (depths(result), list(result.refusals["source_line"])) == ([0.508, 0], [5])


def test_swmm_asks_for_its_unit():
    entries = answers(fixture("swmm.dat"))
    assert [entry["unit"] for entry in entries] == ["in", "mm", "in/h", "mm/h", "in", "mm"]


def test_a_swmm_time_starts_its_interval_and_the_rest_was_dry():
    result = read(fixture("swmm.dat"), files=[{"unit": "mm"}])
    assert pairs(result)[::3] == [("2004-06-14 23:45", 2), ("2004-06-15 02:00", 1)]
    assert (set(result.values["step_min"]), covered_h(result)) == ({15}, 2.5)
    assert covered_h(read(fixture("swmm.dat"), files=[{"unit": "mm", "complete": False}])) == 1


@pytest.mark.parametrize(
    ("hints", "expected"), [({"unit": "mm/h"}, [0.5, 2, 1, 0.25]), ({"unit": "mm", "cumulative": True}, [2, 6, 4, 1])]
)
def test_swmm_intensities_and_running_totals(hints, expected):
    assert depths(read(fixture("swmm.dat"), files=[hints])) == expected


def test_swmm_asks_for_a_step_that_no_two_rows_show():
    text = "G 2004 6 14 1 0 2\nG 2004 6 14 3 0 2\nG 2004 6 14 6 0 2\n"
    assert answers(text, unit="mm")[:2] == [{"step_min": 60}, {"step_min": 30}]


def test_hidroweb_climate_gives_its_rain_alone():
    text = f"EstacaoCodigo;NivelConsistencia;Data;ParametroClima;NumDiasDeChuva;{DAYS}\n"
    text += f"9900001;1;01/03/2011;70;1;4,5{';' * 30}\n9900001;1;01/03/2011;10;;24,5{';' * 30}\n"
    assert pairs(read(text)) == [("2011-03-01", 4.5)]
    assert "ParametroClima 10" in unused(text)


@pytest.mark.parametrize("date", ["01/03/2011", "3/1/2011", "2011-03-01"])
def test_a_hidroweb_table_saved_again_in_another_locale(date):
    text = f"EstacaoCodigo,Data,{DAYS.replace('Clima', 'Chuva').replace(';', ',')}\n999001,{date},0,4.125{',' * 29}\n"
    assert pairs(read(text)) == [("2011-03-01", 0), ("2011-03-02", 4.125)]


def test_each_sheet_of_a_dhime_workbook_is_read_or_named():
    rows = [line.split(",") for line in fixture("dhime_report.csv").splitlines()]
    other = [[cell.replace("99997010", "99997020") for cell in row] for row in rows]
    book = xlsx({"A": rows, "B": other, "Notas": [["Pedido en 2020"]]})
    assert list(read(book).values["station_id"]) == ["99997010"] * 2 + ["99997020"] * 2
    assert "'Notas'" in unused(book)


def test_an_ideam_page_without_totals_must_be_continued_by_the_same_station():
    whole = (FIXTURES / "layouts" / "ideam_printout").read_text("latin-1")
    first = whole[: whole.index("TOTAL ", whole.index("ENERO"))] + "\n"
    assert len(read(first + whole).values) == 2 * len(read(whole).values) == 6
    assert "cut short" in read(first + whole.replace("99990020", "99990021")).message
