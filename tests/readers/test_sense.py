"""A reading is checked before it is believed, and a question reaches the user once, with answers that work."""

import json
import tomllib

import numpy as np
import pandas as pd
import pytest

from aguacero.readers.questions import Question
from aguacero.readers.refusals import answers_in_toml, question_in_words
from tests.readers.answering import alternatives, answered, by_station, unused_in
from tests.readers.sheets import xlsx
from tests.support import QUICK, Workbench, cli, daily_rain, pairs, read

RAIN = daily_rain(1, start="2001-01-01")
OTHER_RAIN = daily_rain(1, seed=1, start="2001-01-01")
FLOW = (2 + 3 * RAIN.ewm(alpha=0.2).mean()).round(2)
MONTHS = "Ene,Feb,Mar,Abr,May,Jun,Jul,Ago,Sep,Oct,Nov,Dic"


def table(**columns):
    return pd.DataFrame(columns).rename_axis("Fecha").to_csv()


def asked(content, name="P1.csv"):
    result = read(content, name)
    assert result.question, result.plan_in_words()
    return result.question.text.key.removeprefix("question.")


def with_code(code, days):
    return RAIN.mask(np.isin(np.arange(len(RAIN)), days), code)


@pytest.mark.parametrize("code", [999, 888, -1, -888])
def test_a_code_that_recurs_far_from_the_rest_is_missing(code):
    result = read(table(Lluvia=with_code(code, [3, 40, 41, 200])))
    assert by_station(result) == {"P1": (361, round(RAIN.drop(RAIN.index[[3, 40, 41, 200]]).sum(), 4))}


def test_a_code_that_could_be_true_is_asked_about():
    content = table(Lluvia=with_code(99.9, range(50, 60)))
    assert asked(content) == "code"
    assert len(answered(content, missing=[99.9]).values) == 355
    assert answered(content, accept=["missing-codes"]).values["value"].max() == 99.9


def test_a_true_storm_is_no_code():
    assert read(table(Lluvia=with_code(412.5, [7]))).values["value"].max() == 412.5


@pytest.mark.parametrize(
    ("values", "key"),
    [(FLOW, "never_dry"), (RAIN.iloc[:20] * 0 + 12.5, "never_changes"), (RAIN * 25 + 0.5 * (RAIN > 0), "huge_totals")],
)
def test_what_cannot_be_rain_is_asked_about_and_can_be_accepted(values, key):
    content = table(**{"Lluvia (mm)": values})
    assert asked(content) == key
    accepting = next(entries for entries in alternatives(read(content)) if "accept" in entries[0])
    assert read(content, files=accepting).values["value"].sum() == pytest.approx(values.sum())


def test_whole_numbers_too_large_for_millimetres_may_be_tenths():
    result = answered(table(Lluvia=(RAIN * 10).round().astype(int)), unit="0.1 mm")
    assert result.values["value"].sum() == pytest.approx(RAIN.sum())


def test_weekly_totals_are_not_taken_for_days():
    assert asked(table(Lluvia=RAIN.resample("7D").sum().round(1))) == "sparse_days"


def test_the_rows_of_a_date_may_be_its_hours():
    content = "Fecha,Lluvia\n" + "\n".join(f"2020-01-{13 + n // 24},{value}" for n, value in enumerate(RAIN.iloc[:48]))
    result = answered(content, step_min=60)
    assert pairs(result, "end_time")[-1] == ("2020-01-15", RAIN.iloc[47])


def test_sheets_that_clash_are_asked_about_unless_they_are_named():
    first, second = (
        [["Fecha", "Lluvia"], *zip(rain.index.strftime("%Y-%m-%d"), rain, strict=True)] for rain in (RAIN, OTHER_RAIN)
    )
    book = xlsx({"Hoja1": first, "Hoja2": second})
    assert asked(book) == "repeated"
    assert list(by_station(answered(book, station_from="sheet"))) == ["Hoja1", "Hoja2"]
    assert list(by_station(read(xlsx({"El Salto": first, "Mayo": second})))) == ["El Salto", "Mayo"]


def test_a_summary_sheet_is_named_and_left_out():
    days = [["Fecha", "Lluvia"], *zip(RAIN.index.strftime("%Y-%m-%d"), RAIN, strict=True)]
    maxima = [["Lluvia máxima"], ["Año", *MONTHS.split(",")], [2001, *RAIN.resample("MS").max()]]
    result = read(xlsx({"Datos": days, "Máximas": maxima, "Gumbel": [["Tr", "P"], [2, 51.5], [5, 70.5]]}))
    assert set(result.values["support"]) == {"day"}
    assert "sheet 'Máximas': it copies or sums up" in unused_in(result) and "'Gumbel'" in unused_in(result)


def test_printed_totals_that_another_reading_would_meet_are_asked_about():
    rows = [f"{1990 + n},{','.join([str(100 + 10 * n)] * 12)},{120 + 12 * n}" for n in range(4)]
    content = "\n".join(["Lluvia mensual (mm)", f"Año,{MONTHS},Total", *rows])
    assert asked(content) == "totals"
    assert answered(content, scale=0.1).values["value"].sum() == pytest.approx(120 + 132 + 144 + 156)


def test_one_total_that_disagrees_is_a_slip_and_is_pointed_out():
    result = read(f"Lluvia (mm)\nAño,{MONTHS},Total\n1990{',10' * 11},20,130\n1991{',20' * 11},10,320")
    assert any("line 4 prints 320 where they add up to 230" in text for text in result.assumptions)


def test_a_record_of_the_future_is_asked_about():
    content = table(Lluvia=RAIN.set_axis(pd.date_range("2090-01-01", periods=365)))
    assert len(answered(content, accept=["future-dates"]).values) == 365


@pytest.mark.parametrize(("other", "is_asked"), [(OTHER_RAIN, True), (FLOW, True), (1000 + OTHER_RAIN / 10, False)])
def test_an_unknown_column_is_a_question_if_it_could_be_values(other, is_asked):
    result = read(table(Lluvia=RAIN, zeta=other))
    assert (result.question is not None, "zeta" in unused_in(result)) == (is_asked, not is_asked)


def test_a_river_among_rain_gauges_is_not_read_as_rain():
    content = table(**{"2751015": RAIN, "2751025": OTHER_RAIN, "70840080": FLOW})
    first, *_ = alternatives(read(content, "chuva.csv"))
    assert by_station(read(content, "chuva.csv", files=first), "discharge") == {"70840080": (365, round(FLOW.sum(), 4))}


def test_a_question_is_data_that_can_be_put_in_either_language():
    question = Question.from_json(read(table(Valor=FLOW)).question.to_json())
    assert "no dice qué son los valores" in question_in_words(question, "es")
    lines = answers_in_toml(question, 'a "b".csv', "es")
    assert f"2001-01-01: {FLOW.iloc[0]:g}" in lines
    assert tomllib.loads(lines)["files"][0] == {"match": 'a "b".csv', "variable": "discharge", "unit": "m3/s"}


def test_read_prints_the_plan_and_what_is_unused(tmp_path):
    (tmp_path / "a.csv").write_text(table(Lluvia=RAIN, Temperatura=FLOW), "utf-8")
    out = cli("read", tmp_path / "a.csv").out
    assert "#2 Lluvia: rain, in mm" in out and "Unused: #3 Temperatura" in out


@pytest.mark.slow
def test_a_run_asks_once_for_files_with_the_same_question_and_one_answer_settles_them(tmp_path):
    bench = Workbench(tmp_path)
    for name in ("a", "b", "c"):
        bench.drop(f"rios/{name}.csv", "Fecha,Nivel\n2020-01-13,125")
    bench.drop("d.csv", "Fecha,Lluvia,Temperatura\n2020-01-13,1.5,20")
    ended = bench.run(expect=3)
    for text in (ended.out + ended.err, bench.cli("status").out, bench.page("index.html")):
        assert text.count("the unit of the stage is not stated") == 1 and "rios/*.csv" in text
    assert "Temperatura" in bench.value("select unused from files where source_file = 'd.csv'")
    assert "#2 Lluvia: rain" in bench.value("select plan from files where source_file = 'd.csv'")
    stored = json.loads(bench.value("select question from files where source_file = 'rios/a.csv'"))
    assert stored["answers"][0]["entries"] == [{"unit": "cm"}]
    printed = (ended.out + ended.err).split("\n\n")[1]
    bench.write("aguacero.toml", QUICK + printed[printed.index("# 1.") :])
    bench.run()
    assert bench.rows("select distinct stage_m from stage") == [(1.25,)]


def test_the_hour_of_the_days_extreme_is_not_that_of_its_rain():
    minutes = np.random.default_rng(0).integers(0, 1440, len(RAIN))
    hours = [f"{one // 60:02}:{one % 60:02}" for one in minutes]
    for heading in ("horatmin", "Hora Tmax"):
        result = read(table(**{heading: hours, "prec": RAIN}))
        assert set(result.values["support"]) == {"day"}
        assert by_station(result) == {"P1": (365, round(RAIN.sum(), 4))}


def test_coordinates_that_differ_in_their_last_digit_are_one_place():
    first = table(lat=43.32641, lon=-1.796536, prec=RAIN)
    again = table(lat=43.326409999999996, lon=-1.7965360000000001, prec=RAIN).partition("\n")[2]
    assert set(read(first + again).values["station_id"]) == {"P1"}


def test_an_intensity_without_a_duration_is_asked_about():
    months = RAIN.resample("MS")
    content = table(Lluvia=months.sum().round(1), Intensidad_maxima=months.max())
    assert asked(content) == "duration"
    hourly = answered(content, columns={"Intensidad_maxima": {"role": "rain_maximum", "duration_min": 30}})
    assert hourly.values["value"].max() == pytest.approx(RAIN.max() / 2)


def test_visits_about_once_a_year_are_gaugings_and_not_peaks():
    days = pd.to_datetime([f"{year}-{month}-11" for year in range(1990, 2014, 4) for month in (2, 11)])
    days = days.union(pd.date_range("1991-10-05", periods=6, freq="1461D") + pd.Timedelta(days=500))
    stages = pd.Series(np.random.default_rng(0).uniform(0.5, 3, len(days)).round(2), days)
    result = read(table(Nivel=stages, Caudal=(4 * stages**2).round(2)))
    assert set(result.values["variable"]) == {"gauging"}


def test_columns_that_begin_long_after_the_dates_keep_their_headings():
    late = np.arange(len(RAIN)) >= 250
    content = pd.DataFrame({"1455008": RAIN.where(late), "1455009": OTHER_RAIN.where(late)}).to_csv()
    assert by_station(read(content, "lluvia.csv")) == {
        "1455008": (115, round(RAIN[late].sum(), 4)),
        "1455009": (115, round(OTHER_RAIN[late].sum(), 4)),
    }


def test_a_column_of_grades_named_after_the_values_is_no_discharge():
    result = read(table(RR=RAIN, Q_RR=np.where(RAIN > 20, 1, 0)))
    assert set(result.values["variable"]) == {"rain"}


def test_a_constant_code_among_rivers_is_not_one_of_them():
    content = table(
        Norte=FLOW,
        Sur=(2 * FLOW + OTHER_RAIN).round(2),
        Este=(FLOW + OTHER_RAIN).round(2),
        Ref=np.where(RAIN.index.month > 6, 1803, 1801),
    )
    assert asked(content, "caudales.csv") == "odd_columns"


def test_tables_of_the_same_days_clash_though_only_one_gives_the_hour():
    rows = zip(RAIN.index, RAIN, OTHER_RAIN, strict=True)
    content = "Fecha,Lluvia,,Fecha,Lluvia\n" + "".join(f"{day:%F} 09:00,{a},,{day:%F},{b}\n" for day, a, b in rows)
    assert asked(content) == "repeated"


def test_thousands_of_undated_rows_are_asked_about():
    assert asked("Lluvia\n" + "\n".join(map(str, np.tile(RAIN, 8)))) == "no_dates"
