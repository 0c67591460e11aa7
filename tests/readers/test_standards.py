"""Formats read against their own rules."""

import pytest

from tests.readers.layouts import answers, depths, unused
from tests.support import FIXTURES, cli, pairs, read

CASES = FIXTURES / "cases" / "standards"
CFS = 0.3048**3


def text_of(name):
    return (CASES / name).read_text("utf-8")


def case(name, **hints):
    return read((CASES / name).read_bytes(), name, files=[hints])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("hobo_interval_sums.csv", [0, 4, 10, 10, 8, 6, 1, 0]),
        ("wml_cumulative.xml", [0, 10, 20, 0, 0, 0]),
        ("wml_intensity.xml", [0, 10, 10, 0, 0, 0]),
        ("wml_ucum_inch.xml", [0, 12.7, 30.48, 0]),
        ("wml_ucum_cfs.xml", [flow * CFS for flow in (100, 120, 130, 110)]),
        ("wml_named_minute.xml", [0, 1, 2, 0]),
        ("usgs_zero_flow.rdb", [flow * CFS for flow in (5, 0, 0, 900, 3)]),
        ("usgs_new_api_daily.csv", [100 * CFS, 120 * CFS]),
        ("toa5_running_total.dat", [0, 5, 7, 0, 0, 0]),
        ("toa5_codes.dat", [0, 0, 0, 0, 1.5, 1.6, 1.6, 1.6]),
        ("qc00999004.txt", [4.5, 0, 0]),
    ],
)
def test_values(name, expected):
    result = case(name)
    assert (depths(result), len(result.refusals)) == (expected, 0)


@pytest.mark.parametrize(
    ("name", "column", "expected"),
    [
        ("hobo_interval_sums.csv", "step_min", [15] * 8),
        ("wml_quality.xml", "flag", ["ok", "suspect", "suspect", "estimated"]),
        ("usgs_zero_flow.rdb", "flag", ["ok", "ok", "ok", "suspect", "estimated"]),
        ("hidroweb_flow_status4.csv", "flag", ["ok", "suspect", "suspect"]),
        ("dhime_daily_max_flow.csv", "variable", ["peak_flow"] * 2),
        ("dhime_grade.csv", "flag", ["ok", "suspect", "estimated"]),
        ("dhime_grade.csv", "qualifier", ["900, grade 50", "900, grade 4", "900, EST. OTROS METODOS, grade -1"]),
        ("qc00999004.txt", "flag", ["ok", "trace", "ok"]),
    ],
)
def test_marks(name, column, expected):
    assert case(name).values[column].tolist() == expected


@pytest.mark.parametrize(
    ("name", "day", "value"), [("wml_total_succ.xml", "2020-01-14", 50), ("wml_average_prec.xml", "2020-01-13", 100)]
)
def test_the_day_of_a_waterml_total_or_mean(name, day, value):
    assert (day, value) in pairs(case(name))
    assert set(case(name).values["support"]) == {"day"}


def test_a_waterml_daily_mean_keeps_the_stations_own_day():
    assert ("2020-01-13", 100) in pairs(read(text_of("wml_average_prec.xml").replace(":00Z", ":00+10:00")))


def test_waterml_depths_that_are_marked_cumulative_are_no_running_total():
    text = text_of("wml_cumulative.xml").replace(">30<", ">4<", 1).replace(">30<", ">0<", 1).replace(">30<", ">1<", 1)
    assert depths(read(text.replace(">30<", ">0<"))) == [0, 10, 4, 0, 1, 0]


def test_a_waterml_unit_that_is_unknown_is_asked_about():
    assert answers(text_of("wml_named_minute.xml").replace('code="mm"', 'code="tips"'))[0] == {"unit": "mm"}


def test_a_waterml_minimum_is_still_no_rain():
    assert read(text_of("wml_named_minute.xml").replace("15 minute total", "Daily min")).status == "skipped"


def test_a_dam_failure_is_left_out_and_said_so():
    ended = cli("frequency", CASES / "usgs_peaks_dam_failure.rdb", "--return-period", 100)
    said = " ".join((ended.out + ended.err).split())
    assert "79.7" in said and "188.7" not in said
    assert "Left out: the peak of 1990. The agency marks the peak as caused by a dam failure." in said


def test_a_flagged_total_of_five_days_is_no_daily_maximum():
    maxima = cli("idf", CASES / "ghcn_mdpr_flagged.dly", "--show", "maxima", "--format", "csv").table
    assert maxima.set_index("duration_min")["depth_mm"][1440] == 29.6


def test_hidroweb_rain_says_how_to_place_its_day_and_obeys():
    assert any('filed_under = "reading"' in line for line in case("hidroweb_rain_day.csv").assumptions)
    result = read((CASES / "hidroweb_rain_day.csv").read_bytes(), rain_day={"start_hour": 7, "filed_under": "reading"})
    assert pairs(result, "end_time")[0] == ("2020-01-01 07:00", 80)


def test_the_hints_decide_what_a_loggers_rain_is():
    assert depths(case("toa5_running_total.dat", cumulative=False)) == [0, 5, 12, 12, 12, 12]
    assert set(case("hobo_interval_sums.csv", step_min=5).values["step_min"]) == {5}
    assert "running total" in " ".join(case("hobo_interval_sums.csv", cumulative=True).assumptions)


def test_a_few_rising_samples_could_be_either():
    text = "".join(text_of("toa5_running_total.dat").splitlines(keepends=True)[:7])
    assert answers(text) == [{"cumulative": True}, {"cumulative": False}]


def test_a_hobo_count_in_no_unit_is_asked_about():
    text = text_of("hobo_interval_sums.csv").replace("Rain, mm", "Rain").replace("1.00", "0.20")
    assert answers(text)[:2] == [{"unit": "mm"}, {"unit": "in"}]
    assert "Temp" in unused(text, unit="mm")
