"""The variants of the layouts of stage, discharge and peaks."""

import pandas as pd
import pytest

from tests.readers.layouts import depths, fixture, unused
from tests.support import Workbench, cli, pairs, read

CFS = 0.3048**3
API = "monitoring_location_id,parameter_code,time,value,unit_of_measure,"
PEAKS = " ID,PARAM,Year,TIMEZONE,HH:MM,MM--DD,MAX,SYM,HH:MM,MM--DD,MIN,SYM\n99ZZ002,1,2001,MST,04:00,06--14,310,E,,,2,\n99ZZ002,2,2001,MST,04:00,06--14,3.5,,,,,\n"
EXTREMES = " ID,PARAM,Year,MM--DD,MAX,SYM,MM--DD,MIN,SYM\n99ZZ002,1,2001,06--14,250,,01--20,2,B\n99ZZ002,1,2002,06--14,200,,01--20,2,B\n"


@pytest.mark.parametrize("day", ["00", "01"])
def test_a_grdc_month_is_the_original_else_the_mean_of_its_days(day):
    text = "# Data Set Content: MEAN MONTHLY DISCHARGE (MQ)\n# Unit of measure: m3/s\nYYYY-MM-DD;hh:mm; Original; Calculated; Flag\n"
    text += f"1980-01-{day};--:--; 2.030; 2.100; 100\n1980-02-{day};--:--; -999.000; 3.500; 60\n"
    result = read(text)
    assert pairs(result, "end_time") == [("1980-02-01", 2.03), ("1980-03-01", 3.5)]
    assert list(result.values["flag"]) == ["ok", "suspect"]


def test_grdc_obeys_the_column_and_gives_the_area():
    result = read(fixture("grdc.day"), files=[{"column": "Original"}])
    assert (depths(result), result.stations[0].area_km2) == ([52.125, 570, 58.5], 1500)


@pytest.mark.parametrize(
    ("text", "support"),
    [
        (" ID,PARAM,TYPE,YEAR,DD,Jan,SYM,Feb,SYM\n99ZZ002,1,1,2001,01,,,4.5,E\n", "day"),
        (" ID,PARAM,YEAR,DD,Value,SYM\n99ZZ002,1,2001,32,4.5,E\n", "day"),
        (" ID,PARAM,TYPE,Year,Jan,SYM,Feb,SYM,Mean\n99ZZ002,1,1,2001,,,4.5,E,9\n", "month"),
        ("STATION_NUMBER,YEAR,MONTH,FULL_MONTH,MAX,FLOW1,FLOW_SYMBOL1,FLOW2,FLOW_SYMBOL2\n99ZZ002,2001,2,0,9,4.5,E,,\n", "day"),
    ],
)  # fmt: skip
def test_the_shapes_of_hydat(text, support):
    result = read(text)
    assert pairs(result) == [("2001-02-01", 4.5)]
    assert result.values[["variable", "support", "flag"]].to_numpy().tolist() == [["discharge", support, "estimated"]]


def test_hydat_peaks_leave_out_levels_and_minima():
    assert pairs(read(PEAKS)) == [("2001-01-01", 310)]
    assert "'MIN'" in unused(PEAKS) and "PARAM 2" in unused(PEAKS)
    table = "STATION_NUMBER,DATA_TYPE,YEAR,PEAK_CODE,PEAK,SYMBOL\n99ZZ002,Q,2001,H,310,\n99ZZ002,Q,2001,L,2,\n99ZZ002,H,2001,H,3.5,\n"
    assert pairs(read(table)) == [("2001-01-01", 310)]


def test_an_instantaneous_peak_wins_over_the_largest_daily_mean(tmp_path):
    bench = Workbench(tmp_path)
    bench.drop("a.csv", PEAKS)
    bench.drop("b.csv", EXTREMES)
    bench.run()
    peaks = bench.rows("select year, peak_m3s, statistic from annual_peaks order by year")
    assert peaks == [(2001, 310, "reported"), (2002, 200, "daily_mean")]


def test_daily_maxima_give_each_year_its_peak_and_its_coverage(tmp_path):
    days = pd.date_range("2001-01-01", "2003-01-20")
    flows = pd.Series(10, days).mask(days == "2001-05-14", 300).mask(days == "2002-06-14", 200)
    text = "CodigoEstacion,NombreEstacion,Parametro,Fecha,Valor,NivelAprobacion\n"
    text += "".join(f"99997010,A,Caudal máximo diario,{day:%Y-%m-%d},{flow},900\n" for day, flow in flows.items())
    bench = Workbench(tmp_path)
    bench.write("aguacero.toml", "year_start_month = 1\n" + (tmp_path / "aguacero.toml").read_text())
    bench.drop("a.csv", text)
    bench.run()
    peaks = bench.rows("select year, peak_m3s, round(coverage * 365), accepted from annual_peaks order by year")
    assert peaks == [(2001, 300, 365, True), (2002, 200, 365, True), (2003, 10, 20, False)]


def test_usgs_api_peaks_have_the_codes_of_the_older_files():
    text = f'{API}water_year,qualifier\nUSGS-09999998,60,1990-11-14,900,ft^3/s,1991,"HISTORIC,ESTIMATED"\nUSGS-09999998,65,1990-11-14,9,ft,1991,\n'
    result = read(text)
    assert (pairs(result), result.values["qualifier"][0]) == ([("1991-01-01", pytest.approx(900 * CFS))], "7,2")


def test_usgs_api_gaugings_pair_a_visits_discharge_with_its_mean_stage():
    rows = [("00065", 9, "ft", "ReferencePrimary"), ("00065", 10, "ft", "MeanGageHeight"), ("00060", 500, "ft^3/s", "Discharge")]  # fmt: skip
    text = f"{API}reading_type,field_visit_id\n"
    text += "".join(f"USGS-09999998,{code},2020-01-14T15:00:00Z,{n},{unit},{kind},v\n" for code, n, unit, kind in rows)
    (gauging,) = read(text).values.itertuples()
    assert (gauging.variable, gauging.stage_m, gauging.value) == ("gauging", 3.048, pytest.approx(500 * CFS))


def test_usgs_api_reads_one_of_two_sensors_and_zero_flow():
    rows = ["14,5,ft^3/s,a,", "15,,ft^3/s,a,ZEROFLOW", "14,6,ft^3/s,b,"]
    text = f"{API}time_series_id,qualifier\n" + "".join(f"USGS-09999998,00060,2020-01-{row}\n" for row in rows)
    assert (depths(read(text)), "'b'" in unused(text)) == ([5 * CFS, 0], True)


def test_regulated_and_bounded_peaks_are_kept_with_a_warning(tmp_path):
    codes = ["6", "C", "8", "O"] + [""] * 12
    text = "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n5s\t15s\t10d\t8s\t33s\n"
    text += "".join(f"USGS\t09999998\t{1980 + n}-04-10\t{900 + n * n * 7}\t{code}\n" for n, code in enumerate(codes))
    (tmp_path / "a.rdb").write_text(text)
    ended = cli("frequency", tmp_path / "a.rdb", "--method", "gumbel-moments")
    said = " ".join((ended.out + ended.err).split())
    assert all(words in said for words in ("2 of the 15 peaks as altered", "Left out: the peak of 1983", "1982"))


@pytest.mark.parametrize(
    ("rows", "years"),
    [
        ("1991-10-01 08:45:00Z,5,1\n1991-10-01 09:15:00Z,6,1", [1990, 1991]),
        ("01 Oct 1991,5,1\n14 Jan 1992,6,1", [1990, 1991]),
        ("14 Jan 1991,5,1\n01 Oct 1991,6,1", [1990, 1991]),
    ],
)
def test_the_uk_water_year_turns_at_nine_on_1_october(rows, years):
    result = read(f"[STATION NUMBER]\n99002\n[END]\n[AM Values]\n{rows}\n[END]\n")
    assert list(result.values["start_time"].dt.year) == years


def test_winfap_counts_the_lesser_peaks_and_refuses_a_file_cut_short():
    assert "water year: 2." in unused(fixture("winfap.PT"))
    assert "has no [END]" in read(fixture("winfap.AM")[:-20]).message


def test_nrfa_rain_is_that_of_the_day_from_nine():
    text = fixture("nrfa.csv").replace("Flow", "Rainfall").replace("m3/s", "mm")
    assert pairs(read(text)) == [("1995-02-14 09:00", 1.25), ("1995-02-16 09:00", 3.5)]
