"""The habits of people who keep tables by hand: odd units, footnotes, ditto marks, and dashes for dry days."""

import numpy as np
import pandas as pd
import pytest

from tests.readers.answering import alternatives, answered, by_station, unused_in
from tests.readers.test_sense import FLOW, MONTHS, OTHER_RAIN, RAIN, asked, table
from tests.support import read

TOTAL = {"P1": (365, round(RAIN.sum(), 4))}


@pytest.mark.parametrize(
    ("heading", "factor"),
    [("Caudal (gpm)", 6.30902e-5), ("Caudal (kcfs)", 28.3168), ("Nivel (dm)", 0.1), ("Caudal (m3/s) x 10", 0.1)],
)
def test_a_rare_unit_or_a_factor_is_asked_about_and_the_first_answer_converts_it(heading, factor):
    content = table(**{heading: FLOW})
    result = read(content, "P1.csv", files=alternatives(read(content, "P1.csv"))[0])
    assert result.values["value"].sum() == pytest.approx(FLOW.sum() * factor, rel=1e-5)


def test_an_unknown_unit_is_not_taken_for_the_usual_one():
    assert asked(table(**{"Caudal (regs)": FLOW})) == "odd_unit"


def test_sediment_is_no_discharge():
    assert read(table(**{"Caudal sólido (t/día)": FLOW}), "q_solido.csv").status == "skipped"


def test_flows_that_a_title_gives_in_mm_are_refused():
    result = read("Caudal diario (mm)\n" + table(Norte=FLOW, Sur=(FLOW + RAIN).round(2)), "red.csv")
    assert "mm is not a unit of discharge" in result.message


@pytest.mark.parametrize(
    ("heading", "note", "factor"),
    [
        ("Caudal", "Nota: caudales en litros por segundo", 0.001),
        ("Lluvia", "Valores en pulgadas", 25.4),
        ("Lluvia", "T: lluvia menor de 0.1 mm", 1),
    ],
)
def test_a_footnote_may_give_the_unit(heading, note, factor):
    result = read(table(**{heading: RAIN / 10}) + f"\n{note}\n", "P1.csv")
    assert result.values["value"].sum() == pytest.approx(RAIN.sum() / 10 * factor)


def test_counts_of_days_are_no_rain():
    days = (RAIN > 0).resample("MS").sum()
    rows = "".join(f"2001;{month.month};{count};0\n" for month, count in days.items())
    assert read(";;Nº de días;Nº de días\nAño;Mes;Lluvia;Granizo\n" + rows, "precipitaciones.csv").status == "skipped"


def test_a_mean_is_a_rival_to_an_unknown_column():
    assert asked(table(spread=OTHER_RAIN, mean=RAIN), "lluvia.csv") == "column"


@pytest.mark.parametrize("mark", ['"', "idem"])
def test_a_ditto_mark_repeats_the_station_above(mark):
    names = ["El Salto", *[mark] * 199, "La Boca", *[mark] * 164]
    assert by_station(read(table(Estacion=names, Lluvia=RAIN), "red.csv")) == {
        "El Salto": (200, round(RAIN[:200].sum(), 4)),
        "La Boca": (165, round(RAIN[200:].sum(), 4)),
    }


def test_decimal_commas_between_commas_though_whole_numbers_have_none():
    rows = "".join(f"{day:%F},{depth:g}\n".replace(".", ",") for day, depth in RAIN.items())
    assert by_station(read("Fecha,Lluvia (mm)\n" + rows, "P1.csv")) == TOTAL


@pytest.mark.parametrize("mark", ["-", ""])
def test_a_mark_that_stands_where_zeros_would_is_asked_about(mark):
    content = table(Lluvia=RAIN.astype(object).mask(RAIN == 0, mark))
    assert by_station(answered(content, dry=[mark])) == TOTAL
    assert len(answered(content, accept=["not-like-rain"]).values) == (RAIN > 0).sum()


def test_months_that_are_added_up_through_the_year():
    months = np.random.default_rng(0).uniform(5, 90, (3, 12)).round(1)
    grid = pd.DataFrame(months.cumsum(axis=1).round(1), index=[1997, 1998, 1999], columns=MONTHS.split(","))
    result = answered("Lluvia (mm)\n" + grid.rename_axis("Año").to_csv(), cumulative=True)
    assert result.values["value"].tolist() == pytest.approx(months.ravel())


def test_rain_that_is_mostly_negative_is_asked_about():
    assert asked(table(Lluvia=RAIN - 4995.3 + FLOW)) == "negative"


def test_a_mistyped_year_is_pointed_out():
    result = read(table(Lluvia=RAIN).replace("2001-01-20", "1901-01-20"), "P1.csv")
    assert any(text.endswith("check line 21.") for text in result.assumptions)


def test_a_date_format_that_does_not_fit_is_named():
    result = read(table(Lluvia=RAIN.rename(lambda day: f"{day:%d/%m/%Y}")), "P1.csv", files=[{"date_format": "%d%m%y"}])
    assert "'01/01/2001' does not fit %d%m%y" in result.message


def test_morning_and_evening_readings_are_described_by_their_hours():
    columns = {"Mañana": {"role": "rain", "time": "07:00"}, "Tarde": {"role": "rain", "time": "19:00"}}
    result = read(table(Mañana=RAIN, Tarde=OTHER_RAIN), "P1.csv", files=[{"shape": "hours-across", "columns": columns}])
    assert by_station(result) == {"P1": (730, round(RAIN.sum() + OTHER_RAIN.sum(), 4))}
    assert set(result.values["step_min"]) == {720}


def test_a_grid_that_goes_on_far_past_its_headings_is_refused():
    dates = ",".join(f"{day:%F}" for day in RAIN.index[:40])
    rows = "".join(f"{name}," + ",".join(map(str, RAIN[:200])) + "\n" for name in ("Norte", "Sur", "Este"))
    assert "160 columns of numbers have no heading" in read(f"Estación,{dates}\n{rows}", "lluvia.csv").message


def test_a_run_of_unused_columns_without_headings_is_named_as_one():
    rows = "".join(f"{day:%F},{depth},a,b,c\n" for day, depth in RAIN.items())
    assert "#3-#5" in unused_in(read("Fecha,Lluvia\n" + rows, "P1.csv"))


def test_dashes_between_wet_days_are_asked_about_though_one_month_has_zeros():
    content = table(Lluvia=RAIN.astype(object).mask((RAIN == 0) & (RAIN.index.month > 1), "-"))
    assert by_station(answered(content, dry=["-"])) == TOTAL


def test_half_a_year_of_dashes_is_a_gap():
    result = read(table(Lluvia=RAIN.astype(object).mask(RAIN.index.month > 6, "-")), "P1.csv")
    assert by_station(result) == {"P1": (181, round(RAIN[:181].sum(), 4))}


def test_a_calculation_beside_the_record_is_not_part_of_it():
    heading, first, *rows = table(Lluvia=RAIN).splitlines()
    result = read("\n".join([f"{heading},,Hasta,Cuenta", f"{first},,1905-07-18,365", *rows]), "lluvia/P1.csv")
    assert by_station(result) == TOTAL
    assert "a few cells beside a record" in unused_in(result)


def test_a_stage_and_its_elevation_are_one_station_beside_other_figures():
    stages = (FLOW**0.4).round(2)
    content = table(**{"h rio": stages, "cota rio": (stages + 54.04).round(2), "Percentil": OTHER_RAIN})
    assert by_station(read(content, "niveles/H1.csv")) == {"H1": (365, round(stages.sum(), 4))}


@pytest.mark.parametrize("names", [list("ABCDEFGHIJKLMNOPQRSTUVWXYZ"), "AGU BCN BCS CAM CHH COA COL DUR GRO".split()])
def test_stations_may_have_letters_for_names(names):
    totals = np.random.default_rng(0).uniform(400, 900, (12, len(names))).round(1)
    grid = pd.DataFrame(totals, index=range(1970, 1982), columns=names)
    assert list(by_station(read(grid.rename_axis("Año").to_csv(), "lluvia_total_anual.csv"))) == names


def test_a_code_among_the_headings_may_be_grouped_in_thousands():
    assert set(by_station(read(table(**{"26,014": RAIN, "26 015": OTHER_RAIN}), "lluvia.csv"))) == {"26014", "26015"}
