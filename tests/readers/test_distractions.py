"""Known series among distracting columns, awkward names, codes and sheets: read right, or asked about rightly."""

import random
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from tests.readers.answering import readings
from tests.readers.sheets import xlsx
from tests.readers.test_any_form import save
from tests.support import read

NAMES = (
    "El Salto,Observatorio,Cota,Viento Frío,Sumapaz,Media Luna,La Cruz,P24,Tempoal,Mayo,El Pico,Los Niveles,Altamira,"
    "Total Norte,San Máximo,Horacio,Año Nuevo,Las Notas,Río Frío,Marzo Alto,La Escala,Longaví,Latacunga,Día de Campo,"
    "Lluvia de Oro,Presa Madín,Código Rojo,Santa Fecha,El Índice,Nieve Vieja"
).split(",")
MONTHS = "Ene Feb Mar Abr May Jun Jul Ago Sep Oct Nov Dic".split()
LABELS = {
    "rain": [
        ("Precipitación (mm)", 1),
        ("Lluvia", 1),
        ("chuva_mm", 1),
        ("Rainfall (in)", 25.4),
        ("Lluvia (0.1 mm)", 0.1),
    ],
    "discharge": [("Caudal (m3/s)", 1), ("Gasto", 1), ("Vazão (l/s)", 0.001), ("discharge_cfs", 0.3048**3)],
}
CODES = ["S/D", -999, "", -99.9, "NA", 999, 9999, 888, -1, -888]


@dataclass
class Network:
    rng: random.Random
    variable: str
    label: str
    days: pd.DatetimeIndex
    cells: dict
    truth: set
    date_format: str

    def date(self, day):
        return f"{day:{self.date_format}}"


def station_ids(rng, count):
    start = rng.choice([201, 1215, 1998, 26013, 21201300, 1, 700])
    kinds = [
        rng.sample(NAMES, count),
        rng.sample(NAMES, count),
        [str(start + n) for n in range(count)],
        [f"{rng.choice('PMH')}{start + 7 * n:04}" for n in range(count)],
    ]
    return rng.choice(kinds)


def network(rng, count):
    generator = np.random.default_rng(rng.randrange(10**9))
    variable = rng.choice(["rain", "rain", "discharge"])
    label, scale = rng.choice(LABELS[variable])
    days = pd.date_range(f"{rng.randrange(1960, 2020)}-01-01", periods=rng.choice([59, 200, 400]))
    storms = generator.exponential(9, len(days)) * (generator.random(len(days)) < 0.3)
    code, cells, truth = rng.choice(CODES), {}, set()
    for station in station_ids(rng, count):
        values = (storms * generator.uniform(0.3, 1.7, len(days))).clip(max=90)
        if variable == "discharge":
            values = 2 + pd.Series(values).ewm(alpha=0.2).mean().to_numpy() * rng.uniform(1, 4)
        written = np.round(values / scale, {0.1: 0, 25.4: 2, 0.001: 0}.get(scale, 1))
        gaps = set(rng.sample(range(len(days)), 6)) if scale == 1 or not isinstance(code, int) or code < 0 else ()
        cells[station] = [
            code if n in gaps else float(value) if scale in (1, 25.4) else int(value) for n, value in enumerate(written)
        ]
        truth |= {
            (station, f"{day:%Y-%m-%d}", round(cell * scale, 4))
            for n, (day, cell) in enumerate(zip(days, cells[station], strict=True))
            if n not in gaps
        }
    return Network(rng, variable, label, days, cells, truth, rng.choice(["%d/%m/%Y", "%Y-%m-%d", "%Y%m%d", "%m/%d/%Y"]))


def distractors(net, per_station):
    """Headings, each with a function of the station's number, the day's number and the day."""
    noise = np.random.default_rng(net.rng.randrange(10**9)).normal(size=(4, len(net.days)))
    of_the_day = [
        ("Temperatura (°C)", lambda s, n, day: round(18 + 4 * float(noise[0, n]), 1)),
        ("Humedad", lambda s, n, day: int(70 + 8 * noise[1, n])),
        ("Evaporación (mm)", lambda s, n, day: round(4 + abs(float(noise[2, n])), 1)),
        ("Observaciones", lambda s, n, day: "cambio de probeta" if n == 7 else ""),
        ("dia_semana", lambda s, n, day: day.day_name()),
        ("dias_al_mes", lambda s, n, day: day.days_in_month),
        ("N°", lambda s, n, day: s * len(net.days) + n + 1),
    ]
    of_the_station = [
        ("elevacion", lambda s, n, day: 1820 + 35 * s),
        ("msnm", lambda s, n, day: 1990 + s),
        ("Latitud", lambda s, n, day: round(4.22 + s / 10, 2)),
        ("cuenca_id", lambda s, n, day: 21),
        ("Operador", lambda s, n, day: "Servicio de aguas"),
        ("QFE", lambda s, n, day: round(1010 + 3 * float(noise[3, n]), 1)),
        ("calidad", lambda s, n, day: 1 + (n % 17 == 3)),
    ]
    return net.rng.sample(of_the_day + of_the_station * per_station, net.rng.randrange(4))


def long_table(net):
    rng = net.rng
    columns = [
        (
            rng.choice(["Estación", "station_id", "Ubicacion", "Lugar", "sitio_medicion"]),
            lambda s, n, day: list(net.cells)[s],
        ),
        (rng.choice(["Fecha", "date", "f_obs", "Día"]), lambda s, n, day: net.date(day)),
        (net.label, lambda s, n, day: list(net.cells.values())[s][n]),
        *distractors(net, True),
    ]
    rng.shuffle(columns)
    rows = [[cell(s, n, day) for _, cell in columns] for s in range(len(net.cells)) for n, day in enumerate(net.days)]
    return {"Hoja1": [[heading for heading, _ in columns], *rows]}


def wide_table(net):
    others = distractors(net, False)
    rows = [
        [net.date(day), *(own[n] for own in net.cells.values()), *(cell(0, n, day) for _, cell in others)]
        for n, day in enumerate(net.days)
    ]
    return {"Hoja1": [[net.label], ["Fecha", *net.cells, *(heading for heading, _ in others)], *rows]}


def grid(net, cells):
    by_day, rows = dict(zip(net.days, cells, strict=True)), []
    for year in sorted(set(net.days.year)):
        days = [
            [day, *(by_day.get(pd.to_datetime(f"{year}-{month}-{day}", errors="coerce"), "") for month in range(1, 13))]
            for day in range(1, 32)
        ]
        rows += [[f"Año {year}"], ["Día", *MONTHS], *days]
    return rows


def sheet_per_station(net):
    if net.rng.random() < 0.5:
        return {f"{station} ": [[net.label], *grid(net, cells)] for station, cells in net.cells.items()}
    return {
        station: [["Fecha", net.label], *zip(map(net.date, net.days), cells, strict=True)]
        for station, cells in net.cells.items()
    }


def stacked_blocks(net):
    blocks = ([[f"Estación: {station}"], [net.label], *grid(net, cells)] for station, cells in net.cells.items())
    return {"Hoja1": [row for block in blocks for row in block]}


def other_sheets(net):
    """A list of stations, the first station's monthly figures, and notes."""
    first = pd.to_numeric(pd.Series(next(iter(net.cells.values())), net.days), errors="coerce")
    known = {row[1] for row in net.truth if row[0] == next(iter(net.cells))}
    valid = first[[f"{day:%Y-%m-%d}" in known for day in net.days]]
    monthly = valid.resample("MS").agg("sum" if net.variable == "rain" else "mean")
    sheets = {
        "Estaciones": [
            ["Clave", "Latitud", "Longitud", "Altitud"],
            *([one, 4.5, -70.25, 1850 + n] for n, one in enumerate(net.cells)),
        ],
        "Resumen": [
            ["Año", "Mes", net.label],
            *([day.year, day.month, round(value, 2)] for day, value in monthly.items()),
        ],
        "Notas": [["Revisado en gabinete"], ["Versión", 3]],
        "Gumbel": [["Tr", "Valor"], [2, 51.5], [5, 70.25], [10, 83.5], [25, 99.75]],
    }
    return dict(net.rng.sample(sorted(sheets.items()), net.rng.randrange(4)))


def awkward_file(seed):
    rng = random.Random(seed)
    net = network(rng, rng.randrange(2, 6))
    sheets = rng.choice([long_table, long_table, wide_table, wide_table, sheet_per_station, stacked_blocks])(net)
    if len(sheets) == 1 and rng.random() < 0.7:
        return net, save(rng, sheets["Hoja1"])
    return net, xlsx(sheets | other_sheets(net) if rng.random() < 0.7 else other_sheets(net) | sheets)


def is_right(result, net):
    values = result.values
    found = zip(
        values["station_id"], values["start_time"].dt.strftime("%Y-%m-%d"), values["value"].round(4), strict=True
    )
    return len(values) == len(net.truth) and set(found) == net.truth and set(values["variable"]) == {net.variable}


@pytest.mark.parametrize("seed", [*range(10), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(10, 200))])
def test_the_right_values_or_a_question_that_has_them_among_its_answers(seed):
    net, content = awkward_file(seed)
    assert any(is_right(result, net) for result in readings(content, "red.csv")), read(content, "red.csv")


@pytest.mark.slow
def test_most_need_no_answer():
    """The property above would also hold for a reader that always asks."""
    files = [awkward_file(seed) for seed in range(1000, 1030)]
    assert sum(is_right(read(content, "red.csv"), net) for net, content in files) >= 18
