"""Tables as students, consultants and portals write them. The expected figures came with the files."""

import pandas as pd
import pytest

from aguacero.readers import read_file
from tests.readers.answering import answered, by_station, readings, unused_in
from tests.support import FIXTURES, read

CFS = 0.3048**3


def content(path):
    return (FIXTURES / "cases" / path).read_bytes()


def case(path, **settings):
    return read(content(path), path.rpartition("/")[2], **settings)


def figures(result, variable, support):
    """Stations, values, their sum, and the first and last time as the file writes them."""
    values = result.values[(result.values["variable"] == variable) & (result.values["support"] == support)]
    times = values["end_time" if support in ("step", "instant") else "start_time"]
    ends = (
        [
            f"{time:%Y-%m-%d %H:%M}"[: {"year": 4, "month": 7, "day": 10}.get(support)]
            for time in (times.min(), times.max())
        ]
        if len(values)
        else []
    )
    return values["station_id"].nunique(), len(values), pytest.approx(values["value"].sum()), *ends


WEEK = ("2011-03-01", "2011-03-06")


@pytest.mark.parametrize(
    ("path", "variable", "support", "expected"),
    [
        ("rain/01a_precipitacion_codes.csv", "rain", "day", (4, 24, 144.5, *WEEK)),
        ("rain/01b_precipitacion_codes.csv", "rain", "day", (6, 36, 206.9, *WEEK)),
        ("rain/02_power_daily.csv", "rain", "day", (1, 6, 40.13, *WEEK)),
        ("rain/03_datos_precipitacion.csv", "rain_maximum", "year", (2, 6, 428.0, "2001", "2003")),
        ("rain/04a_ubicacion.csv", "rain", "month", (2, 6, 460.1, "2011-01", "2011-03")),
        ("rain/08_bdmep_daily.txt", "rain", "day", (1, 6, 39.6, "2011-03-12", "2011-03-17")),
        ("rain/09a_acumulada.csv", "rain", "day", (1, 10, 209.1, "2011-02-28", "2011-03-14")),
        ("rain/09b_summary_sheets.xlsx", "rain", "day", (1, 6, 39.6, *WEEK)),
        ("rain/11_funceme.txt", "rain", "day", (1, 58, 79.2, "2011-02-28", "2011-04-26")),
        ("rain/12a_open_meteo.csv", "rain", "step", (1, 4, 3.5, "2011-03-01 01:00", "2011-03-01 04:00")),
        ("rain/12e_chuva.csv", "rain", "day", (1, 61, 79.2, "2011-03-01", "2011-04-30")),
        ("rain/12f_peak_24h.csv", "rain_maximum", "year", (2, 6, 428.0, "2001", "2003")),
        ("rain/13_open_meteo_heights.csv", "rain", "step", (1, 4, 3.5, "2011-03-01 01:00", "2011-03-01 04:00")),
        ("rain/14_davis.txt", "rain", "step", (1, 4, 1.8, "2011-03-14 00:10", "2011-03-14 00:40")),
        ("rain/15_ideam_two_pages.txt", "rain", "month", (1, 36, 2412, "2001-01", "2003-12")),
        ("rain/16c_PREC_2011_station_by_month.csv", "rain", "month", (2, 24, 1014, "2011-01", "2011-12")),
        ("rain/16d_precipitacion_station_by_day.csv", "rain", "day", (2, 122, 55.1, "2011-04-01", "2011-05-31")),
        ("rain/16e_annual_maximum_rainfall.csv", "rain_maximum", "year", (1, 6, 289.56, "2001", "2002")),
        ("rain/17a_pr.txt", "rain", "day", (1, 4, 16.5, "2011-03-01", "2011-03-04")),
        ("rain/17b_hidroweb_clima.csv", "rain", "day", (1, 31, 39.6, "2011-03-01", "2011-03-31")),
        ("rain/18_dhime_report.csv", "rain", "day", (1, 6, 39.6, *WEEK)),
        ("river/01_unit_column.csv", "discharge", "day", (1, 6, 0.6182, "2024-05-13", "2024-05-18")),
        ("river/03_parameter_column.csv", "discharge", "day", (1, 5, 355, "2020-05-13", "2020-05-17")),
        ("river/03_parameter_column.csv", "stage", "day", (1, 5, 7.3, "2020-05-13", "2020-05-17")),
        ("river/05a_caudal_embalse.csv", "discharge", "month", (1, 8, 150, "2020-01", "2020-08")),
        ("river/06_sentinel.csv", "discharge", "day", (1, 3, 1185 * CFS, "2021-01-13", "2021-01-17")),
        ("river/07_no_clock.txt", "discharge", "day", (1, 5, 282, "1999-03-13", "1999-03-17")),
        ("river/08_date_and_parts.csv", "peak_flow", "year", (1, 12, 5474 * CFS, "2000", "2011")),
        ("river/09b_usgs_api.csv", "discharge", "day", (1, 5, 5140 * CFS, "2024-05-13", "2024-05-17")),
        ("river/09c_nrfa_daily.csv", "discharge", "day", (1, 5, 2.82, "2001-03-13", "2001-03-17")),
        ("river/09d_annual_maxima.AM", "peak_flow", "year", (1, 12, 547.4, "1989", "2000")),
        (
            "river/10_zone_column.csv",
            "discharge",
            "instant",
            (1, 6, 1215 * CFS, "2021-11-07 04:30", "2021-11-07 07:00"),
        ),
        ("projects/01-wide/observatorio.csv", "rain", "day", (4, 16, 91.2, "2010-06-13", "2010-06-16")),
        ("projects/01-wide/cota.csv", "rain", "day", (3, 12, 62.4, "2010-06-13", "2010-06-16")),
        ("projects/01-wide/p24.csv", "rain", "day", (3, 12, 62.4, "2010-06-13", "2010-06-16")),
        ("projects/01-wide/viento.csv", "rain", "day", (3, 12, 62.4, "2010-06-13", "2010-06-16")),
        ("projects/09-months-alphabetical.xlsx", "rain", "month", (1, 24, 1470, "2005-01", "2006-12")),
        ("projects/10-future-date.csv", "rain", "day", (1, 3, 4, "2016-06-29", "2016-07-02")),
    ],
)
def test_read_unaided(path, variable, support, expected):
    result = case(path)
    assert result.status == "read", result.message
    assert figures(result, variable, support) == expected
    assert result.values["station_id"].nunique() == expected[0]
    assert not result.values.duplicated(["station_id", "variable", "support", "duration_min", "end_time"]).any()


@pytest.mark.parametrize(
    ("path", "variable", "count", "total"),
    [
        ("rain/07_ghcn_tenths.csv", "rain", 6, 39.6),
        ("rain/12b_cdo_inches.csv", "rain", 4, 50.8),
        ("rain/12c_hpd.dat", "rain", 5, 33.02),
        ("rain/16b_swmm_rain.dat", "rain", 4, 33.02),
        ("river/09a_trailing_separator.csv", "discharge", 5, 1104),
        ("river/09e_year_unnamed.csv", "peak_flow", 12, 5474),
    ],
)
def test_read_unaided_or_by_a_printed_answer(path, variable, count, total):
    outcomes = [list(by_station(one, variable).values()) for one in readings(content(path), path.rpartition("/")[2])]
    assert [(count, total)] in outcomes


@pytest.mark.parametrize(("name", "mark"), [("vazao.csv", ","), ("gasto.csv", ".")])
def test_thousands_are_asked_about_at_their_line_with_what_each_answer_gives(name, mark):
    path = f"projects/03-thousands/{name}"
    message = case(path).message
    assert message.startswith("line 4:") and ": 1274," in message and ": 1.274," in message
    assert answered(content(path), name, decimal=mark).values["value"].tolist() == [850, 920, 1274, 2310, 1890, 970]


def test_tables_side_by_side_are_the_stations_of_their_titles():
    assert by_station(case("river/02_side_by_side.csv")) == {"EL SAUCE": (4, 16.1), "LAS PIEDRAS": (4, 1195)}


def test_a_hint_does_not_turn_a_files_levels_into_flows():
    result = case("river/03_parameter_column.csv", files=[{"variable": "discharge", "unit": "m3/s"}])
    assert by_station(result, "discharge") == {"99ZZ001": (5, 355)}


def test_dates_that_excel_half_swapped_are_put_back():
    result = case("projects/04-half-dates.xlsx")
    assert result.values["start_time"].tolist() == list(pd.date_range("2010-01-01", "2010-01-31"))
    assert any("Excel swapped" in assumption for assumption in result.assumptions)


def test_an_observers_remark_flags_its_value():
    values = case("rain/09a_acumulada.csv").values
    assert values.loc[values["flag"] != "ok", ["value", "flag"]].to_numpy().tolist() == [[180.5, "accumulated"]]


def test_elapsed_minutes_are_not_hours():
    (result,) = read_file(FIXTURES / "cases/rain/10_evento.txt")
    assert by_station(result) == {"10_evento": (12, 91)}
    assert result.values["end_time"].max() - result.values["end_time"].min() == pd.Timedelta(minutes=165)


def test_columns_describe_their_stations_and_are_no_values():
    result = case("rain/03_datos_precipitacion.csv")
    assert [(s.station_id, s.name, s.latitude, s.longitude, s.elevation_m) for s in result.stations] == [
        ("E1", "Loma Gris", 4.222, -70.111, 1820),
        ("E2", "Vado Seco", 4.444, -70.333, 940),
    ]
    assert len(result.values) == 6


def test_what_is_not_read_is_named():
    assert "dias_al_mes" in unused_in(case("river/05a_caudal_embalse.csv"))
    assert "2061-07-01" in case("projects/10-future-date.csv").refusals["reason"].item()


def test_gaugings_whose_cells_repeat_the_unit():
    assert case("projects/12-refused/aforos-units.csv").values["stage_m"].tolist() == [2.55, 1.08, 1.75]
