"""A series written in a random mix of forms reads back equal, with every cell read or refused."""

import csv
import io
import random
from datetime import date, datetime, timedelta

import pytest

from tests.readers.sheets import ods, xlsx
from tests.support import read

MONTHS = [
    "Ene Feb Mar Abr May Jun Jul Ago Set Oct Nov Dic",
    "JAN FEV MAR ABR MAI JUN JUL AGO SET OUT NOV DEZ",
    "January February March April May June July August September October November December",
]
VARIABLES = [
    ("rain", 1, ["Lluvia (mm)", "PRECIPITACIÓN [mm]", "Precipitacion", "Chuva (mm)", "rain_mm"]),
    ("stage", 1, ["Nivel (m)", "Escala, m", "stage_m"]),
    ("stage", 0.01, ["Cota (cm)"]),
    ("stage", 0.3048, ["Gauge height (ft)"]),
    ("discharge", 1, ["Gasto (m³/s)", "Caudal m3/s", "Vazão (m³/s)"]),
    ("discharge", 0.001, ["Caudal (l/s)"]),
]
MISSING = ["Nulo", "S/D", -99.9, -999, -9999, "-", ""]
UNREADABLE = "1x2"


def date_writer(rng, months):
    return rng.choice(
        [
            lambda day: f"{day:%d/%m/%Y}",
            lambda day: f"{day.day}-{day.month}-{day.year}",
            lambda day: f"{day:%d.%m.%Y}",
            lambda day: day.isoformat(),
            lambda day: f"{day:%Y/%m/%d}",
            lambda day: f"{day.day}-{months[day.month - 1]}-{day.year}",
            lambda day: f"{months[day.month - 1]} {day.day}, {day.year}",
            lambda day: (day - date(1899, 12, 30)).days,
        ]
    )


def by_month(cells, year, day):
    return [cells.get(date(year, m, day) if day <= 28 or m in (1, 12) else None, "") for m in range(1, 13)]


def lay_out(rng, label):
    """A shape: the start of each of its periods, and a function from their cells to rows."""
    months, year = rng.choice(MONTHS).split(), rng.randrange(1950, 2020)
    written, fecha = date_writer(rng, months), rng.choice(["Fecha", "DATA", "date"])
    ano, dia = rng.choice(["Año", "Ano", "YEAR"]), rng.choice(["Día", "DIA", "day"])
    days = [date(year, 12, 20) + timedelta(n) for n in range(45)]
    hours = [datetime(year, 1, 13) + timedelta(hours=n) for n in range(48)]

    def hourly(cells):
        stamps = [(t.date(), f"{t.hour + 1}:00" if t.hour == 23 else f"{t.hour + 1:02}:00") for t in hours]
        return [
            [fecha, "Hora", label],
            *([written(d), clock, cells[t]] for (d, clock), t in zip(stamps, hours, strict=True)),
        ]

    def blocks(cells):
        rows = [[label]]
        for y in (year, year + 1):
            rows += [
                [f"{ano} {y}"],
                [dia, *months],
                *([d, *by_month(cells, y, d)] for d in range(1, 32)),
                ["Total", *[1.5] * 12],
            ]
        return rows

    return rng.choice(
        [
            (days, lambda cells: [[fecha, label], *([written(d), cells[d]] for d in days)]),
            (days, lambda cells: [[label, fecha], *([cells[d], written(d)] for d in days[::-1])]),
            (days, lambda cells: [[ano, "Mes", dia, label], *([d.year, d.month, d.day, cells[d]] for d in days)]),
            (days, lambda cells: [[label], [fecha, "P1", "Vacía"], *([written(d), cells[d], ""] for d in days)]),
            (days, blocks),
            (hours, hourly),
            (
                [date(year + y, m, 1) for y in range(4) for m in range(1, 13)],
                lambda cells: [
                    [label],
                    [ano, *months, "Total"],
                    *([y, *by_month(cells, y, 1), 7.5] for y in range(year, year + 4)),
                ],
            ),
        ]
    )


def save(rng, rows):
    if (kind := rng.random()) < 0.25:
        return (xlsx if kind < 0.15 else ods)({"Hoja1": rows})
    separator, mark = rng.choice([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("|", "."), (",", ",")])
    width, text = rng.choice([0, max(map(len, rows))]), io.StringIO()
    writer = csv.writer(
        text,
        delimiter=separator,
        lineterminator=rng.choice(["\n", "\r\n"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    for row in rows:
        writer.writerow(
            [str(c).replace(".", mark) if isinstance(c, float) else c for c in row] + [""] * (width - len(row))
        )
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252", "twice"])
    return (
        text.getvalue().encode().decode("latin-1").encode() if encoding == "twice" else text.getvalue().encode(encoding)
    )


def check_seed(seed):
    rng = random.Random(seed)
    variable, scale, labels = rng.choice(VARIABLES)
    starts, rows_of = lay_out(rng, rng.choice(labels))
    odd = [*rng.sample(MISSING, 2), UNREADABLE, *(["T", "Inap."] if variable == "rain" else [])]
    cells = {
        start: rng.choice(odd) if rng.random() < 0.15 else round(rng.uniform(0, 25), rng.choice([1, 2]))
        for start in starts
    }
    rows = [*rng.sample([["Servicio de aguas, red básica"], ["Datos provisionales"], []], rng.randrange(3))]
    for row in rows_of(cells):
        rows += [row, []] if rng.random() < 0.05 else [row]
    rows += rng.sample([["Total", 123.4], ["Fuente: libreta de campo"], []], rng.randrange(3))
    result = read(save(rng, rows))
    assert result.status == "read", result.message
    lag = timedelta(hours=variable != "rain" and isinstance(starts[0], datetime))
    expected = {
        f"{start + lag:%F %H}": cell * scale if isinstance(cell, float) else 0
        for start, cell in cells.items()
        if cell not in MISSING and cell != UNREADABLE
    }
    assert dict(
        zip(result.values["start_time"].dt.strftime("%F %H"), result.values["value"], strict=True)
    ) == pytest.approx(expected)
    assert (len(result.values), len(result.refusals)) == (len(expected), list(cells.values()).count(UNREADABLE))
    assert set(zip(result.values["station_id"], result.values["variable"], strict=True)) == {("P1", variable)}


@pytest.mark.parametrize("seed", [*range(30), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(30, 500))])
def test_a_series_reads_back_equal(seed):
    check_seed(seed)
