"""Each agency layout, on a made-up file."""

import pytest

from aguacero.readers.dispatch import agency_layouts
from tests.readers.sheets import xlsx
from tests.support import FIXTURES, cli, pairs, read

CFS = 0.3048**3
SAMPLES = {
    "cemaden.csv": ("br-cemaden", "999000101A", [("2019-01-13", 0), ("2019-01-13 01:00", 0), ("2019-01-13 01:40", 4.2), ("2019-01-13 06:00", 0.2)]),
    "9901.txt": ("br-funceme", "9901", [("2011-02-01 07:00", 0), ("2011-02-02 07:00", 12.5), ("2011-02-28 07:00", 3.2)]),
    "inmet.csv": ("br-inmet-hourly", "A999", [("2021-03-13", 0.2), ("2021-03-13 02:00", 4.4)]),
    "smn_ema.csv": ("mx-smn-ema", "LOMA_EMA", [("2022-10-30 07:00", 0.25), ("2022-10-30 06:50", 1.02), ("2022-10-30 06:40", 0)]),
    "smn_monthly.txt": ("mx-smn-monthly", "01999", [("1990-03-01", 3), ("1990-04-01", 12.5), ("1990-03-01", 7), ("1990-04-01", 40)]),
    "conagua_sih.csv": ("mx-conagua-sih", "ZZVAD", [("2018-08-14", 1.44), ("2018-08-15", 1.38), ("2018-08-15", 13.21)]),
    "dd99902.csv": ("mx-conagua-bandas", "99902", [("1983-02-02", 2.5), ("1983-02-04", 3.125)]),
    "qc00999003.txt": ("pe-senamhi-historical", "999003", [("1997-12-31", 16.8), ("1998-01-02", 0.5)]),
    "senamhi_daily.csv": ("pe-senamhi-csv", "999004", [("2022-01-14", 3.5), ("2022-01-15", 0), ("2022-01-16", 1)]),
    "senamhi_hourly.csv": ("pe-senamhi-csv", "999004", [("2023-01-13", 0.4), ("2023-01-13 03:00", 2)]),
    "ideam_dhime.csv": ("co-ideam-dhime", "99990010", [("2015-01-14 07:00", 4.5), ("2015-01-14", 1.25), ("2016-01-01", 310)]),
    "ideam_printout": ("co-ideam-printout", "99990020", [("1985-01-02 07:00", 0), ("1985-02-02 07:00", 12.5), ("1985-02-01 07:00", 3.5)]),
    "M9999_enero.csv": ("ec-inamhi-hourly", "M9999", [("2015-02-01 01:00", 0.6), ("2015-02-01 05:00", 1.5)]),
    "cr2_precipitacion.csv": ("cl-cr2", "cr2_precipitacion", [("1962-04-14", 1.25), ("1962-04-15", 0)]),
    "eccc_idf.txt": ("ca-eccc-idf", "9990001", [("1977-01-01", 5.5), ("1977-01-01", 15), ("1977-01-01", 18.5), ("1978-01-01", 12), ("1978-01-01", 22)]),
    "ghcn.dly": ("ghcn-daily", "ZZ000000001", [("1990-02-02", 12.5), ("1990-02-03", 0), ("1990-02-04", 900)]),
    "usgs_series.rdb": ("us-usgs-rdb", "09999999", [("2020-11-01 05:30", 100 * CFS), ("2020-11-01 05:30", 0.762), ("2020-11-01 06:30", 1.524)]),
    "usgs_gaugings.rdb": ("us-usgs-rdb", "09999999", [("2000-02-15 15:00", 500 * CFS), ("1970-03-01", 100 * CFS)]),
    "usgs_peaks.rdb": ("us-usgs-rdb", "09999999", [("1890-01-01", 9000 * CFS), ("2001-01-01", 1000 * CFS), ("2002-01-01", 2000 * CFS)]),
    "watstore.txt": ("us-watstore-peaks", "09999999", [("1890-01-01", 9000 * CFS), ("1952-01-01", 1000 * CFS)]),
    "waterml.xml": ("waterml2", "R7", [("2014-09-13 13:00", 1.25)]),
    "hobo.csv": ("hobo", "G7", [("2009-05-06 17:00", 0), ("2009-05-06 19:04:54", 0.254), ("2009-05-06 19:04:55", 0.254), ("2009-05-08 15:00", 0)]),
    "toa5.dat": ("campbell-toa5", "Cerro", [("2022-02-13 16:10", 2.54), ("2022-02-13 16:20", 0), ("2022-02-13 16:10", 1.5)]),
    "bdmep.txt": ("br-inmet-bdmep", "89998", [("1990-01-14 12:00", 7.5), ("1990-01-15 12:00", 0), ("1990-01-16 12:00", 31.2)]),
    "bdmep_portal.csv": ("br-inmet-bdmep", "A998", [("2020-01-14", 0.2), ("2020-01-14 02:00", 14.6)]),
    "dhime_report.csv": ("co-ideam-dhime", "99997010", [("2015-01-15", 12.5), ("2015-01-16", 40)]),
    "power.csv": ("nasa-power", "POWER_12.5S_70.25W", [("2020-02-29", 3.25), ("2020-03-01", 18.4)]),
    "open_meteo.csv": ("open-meteo", "open_meteo", [("2022-04-14 18:00", 0), ("2022-04-14 19:00", 6.3), ("2022-04-14 20:00", 0.4)]),
    "noaa_daily.csv": ("noaa-daily", "ZZM00099001", [("1990-02-15", 12.5), ("1990-02-16", 0), ("1990-02-17", 400), ("1990-02-20", 31)]),
    "noaa_hourly.csv": ("noaa-hourly", "999902", [("2010-01-01 01:00", 0), ("2010-01-01 05:00", 12.7), ("2010-01-01 20:00", 50.8), ("2010-01-01 23:00", 2.54)]),
    "grdc.day": ("grdc", "9999001", [("1980-03-15", 52.125), ("1980-03-16", 57), ("1980-03-18", 58.5)]),
    "hydat.csv": ("ca-hydat", "99ZZ002", [("2001-03-15", 4.5), ("2001-03-16", 0), ("2001-03-17", 12.25), ("2001-03-17", 1.125)]),
    "davis.txt": ("davis-weatherlink", "davis", [("2019-03-04 23:30", 0.508), ("2019-03-05", 12.7), ("2019-03-05 01:00", 0)]),
    "usgs_api.csv": ("us-usgs-api", "09999998", [("2024-05-14 05:00", 100 * CFS), ("2024-05-14 05:15", 200 * CFS)]),
    "nrfa.csv": ("uk-nrfa", "99002", [("1995-02-15", 1.25), ("1995-02-17", 3.5)]),
    "winfap.AM": ("uk-winfap", "99002", [("1991-01-01", 16.125), ("1992-01-01", 30.5), ("1993-01-01", 9)]),
    "winfap.PT": ("uk-winfap", "99002", [("1991-01-01", 16.125), ("1992-01-01", 30.5)]),
}  # fmt: skip
MONTHS = "ene feb mar abr may jun jul ago sep oct nov dic".split()
SNIRH = [["Estación", "Pampa (Código: 999005)"], ["Operador", "X"], ["WGS 84 Geográficas", "Latitud: -12.5 / Longitud: -75.25 / Altitud(msnm): 3210"]]  # fmt: skip
DGA = [["PRECIPITACIONES MÁXIMAS ANUALES EN 24 HORAS (mm)"], ["Estación:", "EL RETEN"], ["Codigo BNA:", "09999001-K"], ["Latitud S:", "33° 30' 00''", "Longitud W:", "70° 15' 00''"]]  # fmt: skip
WORKBOOKS = [
    ("ar-snih", "9901", {"Historicos-Estacion 9901": [["Fecha y Hora", "Valor [m3/seg]"], ["01/07/2010 00:00", "20.98"]]}, [("2010-07-02", 20.98)]),
    ("pe-ana-snirh", "999005", {"R": [*SNIRH, ["Variable", "Precipitación Acumulada 1 Día"], ["FECHA", "HORA", "VALOR (mm)"], ["02/01/2019", "05:00", 3]]}, [("2019-01-03", 3)]),
    ("pe-ana-snirh", "999005", {"R": [*SNIRH, ["Variable", "Caudal Promedio Diario"], ["Año", "Día", *MONTHS], [2016, 2, None, 7]]}, [("2016-02-03", 7)]),
    ("cl-dga", "09999001-K", {"S": [*DGA, [None, "AÑO", "FECHA", "MAXIMA EN 24 HS. PRECIPITACION (mm)"], [None, 1990, "30/08", 52]]}, [("1991-01-01", 52)]),
    ("ec-epmaps", "C99", {"S": [["PRECIPITACIÓN DIARIA ESTACIÓN C99 LOMA"], ["DEPARTAMENTO DE GESTIÓN DE LOS RECURSOS HÍDRICOS"], [None, "AÑO 2010"], [None, "Día", *MONTHS], [None, 1, 0.72], [None, "Tot.", 0.72]]}, [("2010-01-02", 0.72)]),
]  # fmt: skip


def sample(name, **settings):
    return read((FIXTURES / "layouts" / name).read_bytes(), name, **settings)


def check(result, layout, station_id, expected):
    assert pairs(result, "end_time") == [(time, pytest.approx(value)) for time, value in expected]
    assert (result.layout, set(result.values["station_id"]), len(result.refusals)) == (layout, {station_id}, 0)


@pytest.mark.parametrize("name", SAMPLES)
def test_text_layouts(name):
    check(sample(name), *SAMPLES[name])


@pytest.mark.parametrize(("layout", "station_id", "sheets", "expected"), WORKBOOKS)
def test_workbook_layouts(layout, station_id, sheets, expected):
    check(read(xlsx(sheets), "a.xlsx"), layout, station_id, expected)


def test_no_layout_is_without_a_sample():
    sampled = {layout for layout, *_ in [*SAMPLES.values(), *WORKBOOKS]} | {
        "mx-smn-daily",
        "br-hidroweb",
        "de-dwd-hourly",
        "us-usgs-rating",
        "swmm-rain",
    }
    assert {layout.NAME for layout in agency_layouts() if ".field_" not in layout.__name__} == sampled


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("cemaden.csv", (-20.25, -44.5, None)),
        ("9901.txt", (-4.25, -39.5, None)),
        ("inmet.csv", (-12.5, -38.25, 51.4)),
        ("smn_ema.csv", (21.5, -101.25, 1900)),
        ("senamhi_daily.csv", (-8.5, -77.25, 2708)),
        ("ideam_printout", (7.5, -76.25, 23)),
        ("eccc_idf.txt", (64.5, -139.25, 370)),
        ("watstore.txt", (40.5, -101.25, None)),
        ("bdmep.txt", (-10.5, -43.25, 410)),
        ("bdmep_portal.csv", (-10.5, -43.25, 410)),
        ("dhime_report.csv", (5.25, -74.5, 310)),
        ("power.csv", (-12.5, -70.25, 480.5)),
        ("open_meteo.csv", (4.5, -74.25, 2600)),
        ("noaa_daily.csv", (19.5, -99.25, 2300)),
        ("grdc.day", (-15.25, -60.5, None)),
        ("usgs_api.csv", (38.5, -77.25, None)),
    ],
)
def test_the_place_comes_along_with_its_signs(name, place):
    (station,) = sample(name).stations
    assert (station.latitude, station.longitude, station.elevation_m) == place


@pytest.mark.parametrize(
    ("name", "column", "expected"),
    [
        ("ideam_printout", "flag", ["ok", "estimated", "ok"]),
        ("ghcn.dly", "flag", ["ok", "trace", "suspect"]),
        ("usgs_series.rdb", "flag", ["estimated", "ok", "ok"]),
        ("usgs_series.rdb", "checked", [True, True, False]),
        ("usgs_gaugings.rdb", "flag", ["ok", "suspect"]),
        ("usgs_gaugings.rdb", "uncertainty", [0.025]),
        ("usgs_peaks.rdb", "qualifier", ["7,Bm", "5"]),
        ("watstore.txt", "qualifier", ["7"]),
        ("ideam_dhime.csv", "variable", ["rain", "stage", "peak_flow"]),
        ("smn_monthly.txt", "step_min", [1440, 1440, 0, 0]),
        ("bdmep.txt", "step_min", [1440, 1440, 1440]),
        ("dhime_report.csv", "checked", [True, False]),
        ("noaa_daily.csv", "flag", ["ok", "trace", "suspect", "accumulated"]),
        ("noaa_hourly.csv", "flag", ["ok", "ok", "accumulated", "ok"]),
        ("noaa_hourly.csv", "step_min", [60, 60, 60, 60]),
        ("grdc.day", "flag", ["ok", "estimated", "suspect"]),
        ("grdc.day", "qualifier", ["flag 1, original 570.000", "flag 99"]),
        ("hydat.csv", "flag", ["estimated", "ok", "suspect", "ok"]),
        ("hydat.csv", "variable", ["discharge", "discharge", "discharge", "stage"]),
        ("usgs_api.csv", "flag", ["ok", "estimated"]),
        ("usgs_api.csv", "checked", [True, False]),
        ("nrfa.csv", "flag", ["ok", "estimated"]),
        ("winfap.AM", "flag", ["ok", "ok", "rejected"]),
        ("winfap.PT", "flag", ["ok", "suspect"]),
    ],
)
def test_what_the_agency_says_of_its_values(name, column, expected):
    assert sample(name).values[column].dropna().tolist() == expected


def test_a_code_that_a_spreadsheet_formatted_is_the_same_station():
    text = (FIXTURES / "layouts" / "hidroweb_resumo.csv").read_bytes().replace(b"99990002", b"99.990.002")
    assert set(read(text).values["station_id"]) == {"99990002"}


def test_a_cover_sheet_does_not_hide_the_layout():
    layout, station_id, sheets, expected = WORKBOOKS[2]
    check(read(xlsx({"Portada": [["Datos pedidos en 2020"]]} | sheets)), layout, station_id, expected)


def test_the_observer_is_not_taken_in():
    assert "XYZ" not in sample("usgs_gaugings.rdb").values.to_csv()


def test_cemaden_is_dry_between_rows_unless_it_fell_silent():
    record = sample("cemaden.csv").record
    assert (record["end_time"] - record["start_time"]).sum().total_seconds() / 60 == 100 + 10


def test_hidroweb_ratings_as_equation_table_and_polynomial():
    result = sample("hidroweb_curva.csv")
    (equation,) = result.attachments["reported_ratings"].itertuples()
    assert (equation.a, equation.h0_m, equation.b, equation.stage_min_m, equation.stage_max_m) == (
        12.5,
        0.25,
        1.7,
        0.5,
        4,
    )
    assert (str(equation.valid_from.date()), str(equation.valid_to.date())) == ("2000-01-01", "2001-01-01")
    points = result.attachments["reported_rating_tables"][["stage_m", "discharge_m3s"]].to_numpy().tolist()
    assert (points[:4], points[-1]) == ([[1, 4], [1.1, 5.5], [1.2, 7], [1, 6]], [2, 17])
    assert list(result.refusals["reason"]) == ["coefa is not a number"]


def test_hidroweb_sections_old_and_new():
    points = sample("hidroweb_perfil.csv").attachments["cross_sections"][["distance_m", "bed_m"]].to_numpy().tolist()
    assert points == [[0, 2.1], [4.5, -0.15], [9, 2.2], [0, 2], [4.5, -0.2], [9, 2.15]]


def test_usgs_rating_has_an_offset_for_each_segment():
    points = sample("usgs_rating.rdb").attachments["reported_rating_tables"]
    assert (points["offset_m"] / 0.3048).tolist() == pytest.approx([1, 2, 2])
    assert points["discharge_m3s"].tolist() == pytest.approx([10 * CFS, 100 * CFS, 1000 * CFS])
    assert str(points["valid_from"][0]) == "2015-10-01 05:00:00" and points["valid_to"].isna().all()


def test_the_read_command_shows_attachments():
    path = FIXTURES / "layouts" / "hidroweb_perfil.csv"
    assert "cross_sections: 6 rows" in cli("read", path).out
    assert cli("read", path, "--format", "csv").table["bed_m"].min() == -0.2


def test_a_known_layout_with_only_temperature_is_skipped():
    lines = (FIXTURES / "layouts" / "ghcn.dly").read_text().splitlines()
    assert read(lines[1]).status == "skipped"
