"""Every shape in which people keep a table, and what is asked when a table leaves something open."""

import pytest

from tests.readers.answering import readings
from tests.readers.sheets import ods, xlsx
from tests.support import pairs, read

MONTHS = "Ene;Feb;Mar;Abr;May;Jun;Jul;Ago;Set;Oct;Nov;Dic"
DAYS = ";".join(map(str, range(1, 32)))


def found(result, *columns):
    assert result.status == "read", result.message
    return sorted(
        map(
            tuple,
            result.values[[*columns, "value"]]
            .astype({"start_time": str} if "start_time" in columns else {})
            .to_numpy(),
        )
    )


def test_a_column_per_station():
    result = read(
        "Lluvia diaria (mm)\nFecha;01078;El Pico;Tempoal;Promedio\n13/01/2020;1,5;2;S/D;1,75\nTotal;1,5;2;0;1,75"
    )
    assert found(result, "station_id", "variable") == [("01078", "rain", 1.5), ("El Pico", "rain", 2)]


def test_year_by_month_without_its_statistics():
    text = f"PRECIPITACIÓN TOTAL MENSUAL (mm)\n\nAÑO;{MONTHS};Total\n1990;10;;30;;;;;;9;;;T;49\n1991;1;-;;;;;;;;;;;1\nMedia;5,5;;30;;;;;;9;;;0;25\nFuente: SENAMHI"
    result = read(text)
    assert pairs(result) == [
        ("1990-01-01", 10),
        ("1990-03-01", 30),
        ("1990-09-01", 9),
        ("1990-12-01", 0),
        ("1991-01-01", 1),
    ]
    assert (set(result.values["support"]), len(result.refusals)) == ({"month"}, 0)


def test_a_hydrological_year_runs_into_the_next_calendar_year():
    text = "Caudal medio (m3/s)\nAño;Set;Oct;Nov;Dic;Ene;Feb;Mar;Abr;May;Jun;Jul;Ago\n1990-91;1;;;4;5;;;;;;;12"
    assert pairs(read(text)) == [("1990-09-01", 1), ("1990-12-01", 4), ("1991-01-01", 5), ("1991-08-01", 12)]


def test_month_by_year():
    assert sorted(pairs(read("Mes,1990,1991\nEnero,1,2\nFebrero,3,4\nTotal,4,6", "lluvia.csv"))) == [
        ("1990-01-01", 1),
        ("1990-02-01", 3),
        ("1991-01-01", 2),
        ("1991-02-01", 4),
    ]


@pytest.mark.parametrize(
    "text",
    [
        f"Lluvia (mm)\nAño 1990\nDía;{MONTHS}\n1;1;2\n31;3;4\nTotal;4;6\n\nAño 1991\nDía;{MONTHS}\n1;5",
        f"Lluvia (mm)\nAño:;1990\nDía;{MONTHS}\n1;1;2\n31;3;4\nAño:;1991\n1;5",
        f"Lluvia (mm) 1990\nDía;{MONTHS}\n1;1;2\n31;3;4\nLluvia (mm) 1991\nDía;{MONTHS}\n1;5",
        f"Lluvia (mm)\n1990\n;{MONTHS}\n1;1;2\n31;3;4\n1991\n;{MONTHS}\n1;5",
        f"Lluvia (mm)\nAño;Día;{MONTHS}\n1990;1;1;2\n;31;3;4\n1991;1;5",
        f"Lluvia (mm)\nAño;Mes;{DAYS}\n1990;Ene;1{';' * 30}3\n1990;Feb;2{';' * 30}4\n1991;Ene;5",
        f"Lluvia (mm)\nFecha;{DAYS}\n1990-01;1{';' * 30}3\n1990-02;2{';' * 30}4\n1991-01;5",
    ],
)
def test_day_by_month_however_its_years_are_given_and_31_february_is_refused(text):
    result = read(text)
    assert sorted(pairs(result)) == [("1990-01-01", 1), ("1990-01-31", 3), ("1990-02-01", 2), ("1991-01-01", 5)]
    assert list(result.refusals["text"]) == ["4"]


@pytest.mark.parametrize("workbook", [xlsx, ods])
def test_a_sheet_per_year(workbook):
    sheets = {str(year): [["Día", *MONTHS.split(";")], [1, year / 1000]] for year in (1991, 1992)}
    result = read(workbook(sheets | {"Notas": [["Hecho en gabinete"]]}), "Lluvia El Salto.xlsx")
    assert pairs(result) == [("1991-01-01", 1.991), ("1992-01-01", 1.992)]
    assert set(result.values["station_id"]) == {"Lluvia El Salto"}
    assert any("Notas" in assumption for assumption in result.assumptions)


def test_a_sheet_per_station_or_per_variable():
    rows = [["Fecha", "Lluvia (mm)"], ["2020-01-13", 1]]
    assert found(read(xlsx({"Norte": rows, "Sur": rows})), "station_id") == [("Norte", 1), ("Sur", 1)]
    rows = [["Fecha", "A1", "B2"], ["2020-01-13", 1.5, None]]
    result = read(xlsx({"Lluvia": rows, "Temperatura": rows, "Caudal": rows}))
    assert found(result, "station_id", "variable") == [("A1", "discharge", 1.5), ("A1", "rain", 1.5)]


def test_blocks_of_other_stations_and_variables():
    block = "{}\nAño;" + MONTHS + "\n1990;{}\n"
    text = (
        "Estación: A\n"
        + block.format("Lluvia", 1)
        + block.format("Evaporación", 2)
        + "Estación: B\n"
        + block.format("Lluvia", 3)
    )
    assert found(read(text), "station_id") == [("A", 1), ("B", 3)]


def test_a_title_does_not_rename_the_only_station_but_a_code_does():
    table = "date,rain_mm\n2020-01-01,1"
    assert found(read("Estación: El Salto\n" + table), "station_id") == [("P1", 1)]
    assert found(read("Código: 007\nFecha de emisión:,hoy\n" + table), "station_id") == [("007", 1)]


@pytest.mark.parametrize(
    "text",
    [
        "Año,10 min,30 min,2 h\n1990,10,15,20",
        "Año,P 10 min (mm),P 30 min (mm),P 120 min (mm)\n1990,10,15,20",
        "Año,Duración (minutos),,\n,10,30,120\n1990,10,15,20",
        "Intensidades máximas (mm/h)\nAño,Fecha,10,30,120\n1990,14/09,60,30,10\nPromedio,,60,30,10",
        "Año,10,30,120\n1990,60,30,10",
        "year,duration_min,intensity_mm_h\n1990,10,60\n1990,30,30\n1990,120,10",
        "Duración (min),1990,1991\n10,10,\n30,15,\n120,20,",
    ],
)
def test_year_by_duration_as_depths_or_intensities(text):
    assert found(read(text), "variable", "duration_min") == [
        ("rain_maximum", 10, 10),
        ("rain_maximum", 30, 15),
        ("rain_maximum", 120, 20),
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Año,Pmax 24h (mm)\n1990,50", ("rain_maximum", "year", 0)),
        ("Año,Mes,Día,Precipitación máxima diaria\n1990,9,14,50", ("rain_maximum", "year", 1440)),
        (f"Precipitación máxima en 24 horas\nAño;{MONTHS}\n1990;50", ("rain_maximum", "month", 0)),
        ("Año,Fecha,Caudal máximo (m3/s)\n1990,14/09,50", ("peak_flow", "year", 0)),
        ("Año,Precipitación (mm)\n1990,50", ("rain", "year", 0)),
    ],
)
def test_maxima_are_told_from_totals(text, expected):
    assert found(read(text), "variable", "support", "step_min") == [(*expected, 50)]


def test_a_list_that_goes_on_beside_itself():
    result = read("Año,Qmax (m3/s),Año,Qmax (m3/s)\n1990,1,1992,3\n1991,2,,")
    assert sorted(pairs(result)) == [("1990-01-01", 1), ("1991-01-01", 2), ("1992-01-01", 3)]
    assert "Each table is a station" in read("Año,Qmax (m3/s),Año,Qmax (m3/s)\n1990,1,1990,3").message


@pytest.mark.parametrize("hours", ["07:00,17:00", "7 h,17 h", "Nivel 07:00,Nivel 17:00", "7 am,5 pm"])
def test_staff_readings_at_fixed_hours(hours):
    result = read(f"Lecturas de escala (cm)\nFecha,{hours},Promedio\n2020-01-13,120,130,125")
    assert pairs(result) == [("2020-01-13 07:00", 1.2), ("2020-01-13 17:00", 1.3)]


def test_rain_of_several_durations_is_not_rain_at_those_hours():
    assert "column =" in read("Fecha,Lluvia 1h,Lluvia 24h\n2020-01-13,1,2").message


def test_months_as_a_spreadsheet_shows_them():
    assert pairs(read("Mes,Lluvia\nene-90,10\nfeb-90,20")) == [("1990-01-01", 10), ("1990-02-01", 20)]


def test_a_row_with_a_value_and_no_proper_date_is_counted():
    rows = ["A,2020-01-13,1", "A,,2", "A,fecha,3", "A,2020-01-16,4"]
    assert list(read("\n".join(["station_id,date,rain_mm", *rows])).refusals["text"]) == ["2", "3"]


def test_hours_across():
    text = "Lluvia horaria (mm)\nFecha," + ",".join(map(str, range(1, 25))) + "\n2020-01-13,1" + ",0" * 22 + ",2"
    assert [pair for pair in pairs(read(text), "end_time") if pair[1]] == [("2020-01-13 01:00", 1), ("2020-01-14", 2)]


def test_empty_cells_between_spaces_stay_in_their_columns():
    aligned = "Lluvia\nAño    Ene    Feb    Mar\n1990   1.5           3.5\n"
    assert pairs(read(aligned)) == [("1990-01-01", 1.5), ("1990-03-01", 3.5)]
    assert "which is empty" in read("Lluvia\nAño Ene Feb Mar\n1990 1.5 3.5\n").message


def test_a_list_without_headings_keeps_its_first_row():
    assert pairs(read("2020-01-13,1.5\n2020-01-14,2", "lluvia.csv")) == [("2020-01-13", 1.5), ("2020-01-14", 2)]


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("uncertainty_pct_2sigma", 10, 0.05),
        ("Incertidumbre 95% (%)", 10, 0.05),
        ("q_sigma", 2, 0.1),
        ("sigma_l_s", 200, 0.01),
    ],
)
def test_the_uncertainty_of_gaugings(heading, cell, expected):
    result = read(f"time,stage_m,discharge_m3s,{heading}\n2020-01-13 10:00,1,20,{cell}", "aforos.csv")
    assert result.values["uncertainty"].tolist() == pytest.approx([expected])


@pytest.mark.parametrize("heading", ["uncertainty", "uncertainty_pct", "sigma"])
def test_an_uncertainty_without_unit_or_sigmas_is_not_used(heading):
    result = read(f"time,stage_m,discharge_m3s,{heading}\n2020-01-13 10:00,1,20,5", "aforos.csv")
    assert result.values["uncertainty"].isna().all()
    assert any("is not used" in assumption for assumption in result.assumptions)


def test_a_field_sheet_is_not_taken_for_a_series():
    assert read("x(m),Hora,h(m),q(m3/s)\n1,10:00,0.5,0.2\n2,10:05,0.7,0.3", "aforo 2020-01-13.csv").status == "refused"


@pytest.mark.parametrize(
    "text",
    [
        f"DIA;{DAYS}\n1;0.26;0.22\n2;0.3;0.4",
        "fecha,A,B\n01/02/2020,1,2",
        "Hora,Lluvia acumulada (mm)\n10:00,0\n10:20,3",
        "Fecha,Nivel\n2020-01-13,125",
        "stage_m,discharge_m3s\n1,2\n2,5",
        "time,tips\n2020-01-01 10:00,1\n2020-01-01 10:10,3",
    ],
)
def test_every_answer_that_a_refusal_prints_does_settle_it(text):
    assert read(text, "norte/[a] b.csv").question
    assert {result.status for result in readings(text, "norte/[a] b.csv")} == {"read"}
