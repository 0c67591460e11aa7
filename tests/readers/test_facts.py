"""Real agency files against counts and sums that were worked out without these readers."""

import json
import re

import pandas as pd
import pytest

from aguacero.project.settings import Settings
from aguacero.readers import read_file
from tests.support import SHARED, shared

FACTS = (
    json.loads((SHARED / "records/facts.json").read_text("utf-8")) if (SHARED / "records/facts.json").exists() else {}
)
HINTS = Settings(files=[{"match": "H0472*", "variable": "stage", "unit": "m", "year": 1999}])
KINDS = {
    r"precipitation_\w+_max24h": ("rain_maximum", None),
    "precipitation_monthly": ("rain", "month"),
    "precipitation": ("rain", None),
    "stage_readings": ("stage", "instant"),
    "stage_daily": ("stage", "day"),
    "discharge": ("discharge", None),
    "gauging": ("gauging", None),
}
CHOSEN = {name.split("/")[0]: name for name in FACTS}.values()


def check_series(key, fact, values):
    variable, support = next(kind for pattern, kind in KINDS.items() if re.match(pattern, fact["variable"]))
    own = values[(values["variable"] == variable) & (values["support"].eq(support) if support else True)]
    own = own[own["station_id"].str.lstrip("0").str.startswith(fact["station_id"].lstrip("0"))]
    if "/level" in key:
        own = own[own["checked"] == key.endswith("2")]
    elif key.endswith("/best"):
        own = own.sort_values("checked", kind="stable").drop_duplicates("start_time", keep="last")
    numbers = own["stage_m" if fact["variable"] == "gauging_stage" else "value"].dropna() * (
        100 if fact["unit"] == "cm" else 1
    )
    assert (len(numbers), numbers.sum(), numbers.max()) == pytest.approx(
        (fact["count"], fact["sum"], fact["max"]), abs=0.01
    ), key
    if re.match(r"\d{4}", fact["first"]) and own["support"].iloc[0] != "year":
        times = own["start_time"].dt.floor("D") if own["support"].iloc[0] in ("day", "month") else own["end_time"]
        assert (times.min(), times.max()) == (pd.Timestamp(fact["first"]), pd.Timestamp(fact["last"])), key


@pytest.mark.parametrize(
    "name", [name if name in CHOSEN else pytest.param(name, marks=pytest.mark.slow) for name in FACTS]
)
def test_records(name):
    results = read_file(shared(f"records/{name}"), HINTS)
    assert not [result.message for result in results if result.status == "refused"]
    values = pd.concat(result.values for result in results)
    attached = [rows for result in results for rows in result.attachments.values()]
    for key, fact in FACTS[name].items():
        if fact.get("unit") == "degC":
            assert {result.status for result in results} == {"skipped"}
        elif "segments" in fact:
            assert pd.concat(attached)["source_line"].nunique() == fact["count"]
            powers = [(s["a"], s["h0_m"], s["n"]) for s in fact["segments"] if s["type"] == "equation"]
            assert not powers or list(attached[0][["a", "h0_m", "b"]].itertuples(index=False, name=None)) == powers
        elif "surveys" in fact:
            beds = attached[0].groupby("source_line")["bed_m"]
            assert beds.size().tolist() == [survey["points"] for survey in fact["surveys"]]
            assert (100 * beds.min()).tolist() == pytest.approx([survey["lowest_cm"] for survey in fact["surveys"]])
        else:
            check_series(key, fact, values)


@pytest.mark.parametrize(
    ("name", "station_id", "where", "count", "total"),
    [
        ("mx-smn-daily-new/dia99001.txt", "99001", "variable == 'rain'", 43, 201.52),
        ("mx-smn-ema/Estacion_FICTICIA_EMA.csv", "FICTICIA_EMA", "step_min == 10", 48, 14.72),
        ("mx-sih-hydrometric/ZZHID.csv", "ZZHID", "variable == 'stage'", 43, 71.88),
        ("mx-sih-hydrometric/ZZHID.csv", "ZZHID", "variable == 'discharge'", 36, 984.27),
        ("mx-sih-hydrometric-keyed/ZZNUE.csv", "ZZNUE", "variable == 'discharge'", 38, 2827.96),
        ("mx-sih-climatological/ZZCLI.csv", "ZZCLI", "variable == 'rain'", 43, 282.70),
        ("mx-bandas-dd/dd99901.csv", "99901", "support == 'day'", 1059, 8959.120),
        ("pe-senamhi-historical/qc00999001.txt", "999001", "support == 'day'", 47, 262.31),
        ("pe-ana-snirh-long/Reporte_ejemplo.xlsx", "999002", "~start_time.duplicated()", 40, 203.5),
        ("pe-ana-snirh-grid/DatosSerie.xlsx", "Puente Ficticio", "variable == 'discharge'", 356, 5725.65),
        ("br-hidroweb-new/99990001_Cotas.csv", "99990001", "support == 'day'", 361, 1082.96),
        ("br-hidroweb-new/99990001_Cotas.csv", "99990001", "start_time.dt.hour == 17", 361, 1081.67),
        ("br-hidroweb-new/99990001_Vazoes.csv", "99990001", "checked", 731, 69525.549),
        ("br-hidroweb-new/99990001_ResumoDescarga.csv", "99990001", "~value.duplicated()", 16, 1468.861),
        ("hand-pluviogram/pluviograma_ejemplo.csv", "pluviograma_ejemplo", "end_time > start_time", 31, 36.0),
    ],
)
def test_layouts(name, station_id, where, count, total):
    (result,) = read_file(shared(f"layouts/{name}"))
    values = result.values.query(where)
    assert (set(values["station_id"]), len(values), values["value"].sum()) == (
        {station_id},
        count,
        pytest.approx(total),
    )
