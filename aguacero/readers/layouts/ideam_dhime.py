"""Downloads from DHIME, the portal of Colombia's IDEAM, with 8 or 21 columns."""

from dataclasses import replace

import numpy as np
import pandas as pd

from aguacero.decoding import fold
from aguacero.readers.headers import leading_number, station_info
from aguacero.readers.layouts.ideam_printout import series_of
from aguacero.readers.numbers import agency_codes
from aguacero.readers.reading import NothingToIngestError, Reading
from aguacero.readers.source import Source, Table
from aguacero.vocabulary import DAY_MIN, Flag, Variable

NAME = "co-ideam-dhime"
APPROVED = "definitivo|1200"
QUALIFIER_FLAGS = {
    "^EST|GENERAD": Flag.ESTIMATED,
    "ACUMULAD": Flag.ACCUMULATED,
    "DUDOS|INCOMPLET": Flag.SUSPECT,
    "RECHAZAD": Flag.REJECTED,
}


def recognises(source: Source) -> bool:
    return all(word in source.opening for word in ("codigoestacion", "nombreestacion", "nivelaprobacion"))


def read(source: Source, reading: Reading) -> None:
    table = source.table(lambda words: "codigoestacion" in words)
    source.require_whole_last_row(table)
    names = table.like("descripcionserie|parametro")
    for name, body in table.body.groupby(names, sort=False):
        own = replace(table, body=body)
        said = [
            own.column(word).iloc[0] for word in ("variable", "idparametro", "frecuencia", "unidad") if own.has(word)
        ]
        series = series_of(fold(" ".join([name, *said])), reading)
        if not series:
            reading.assume(f"'{name}' is not read.")
            continue
        _describe(own, reading)
        rows = _rows(own, reading)
        if series.variable is Variable.RAIN_MAXIMUM:
            rows["duration_min"] = DAY_MIN
        reading.add(replace(series, decimal=table.decimal), rows)
    if len(names) and not reading.stations:
        raise NothingToIngestError(f"IDEAM's '{names.iloc[0]}' is not rain, stage or discharge that can be used.")


def _rows(table: Table, reading: Reading) -> pd.DataFrame:
    rows = reading.timed(table.column("codigoestacion"), table.column("fecha"), order="day-first")
    approval = table.column("nivelaprobacion")
    marks = table.column("calificador") if table.has("calificador") else approval.str.slice(stop=0)
    matches = [marks.str.upper().str.contains(pattern) for pattern in QUALIFIER_FLAGS]
    return rows.assign(
        text=table.column("valor"),
        checked=approval.str.lower().str.match(APPROVED),
        qualifier=(approval + ", " + marks).str.strip(", "),
        flag=np.select(matches, [flag.value for flag in QUALIFIER_FLAGS.values()], Flag.OK.value),
    )


def _describe(table: Table, reading: Reading) -> None:
    codes = agency_codes(table.column("codigoestacion"))
    for line in codes.index[~codes.duplicated() & (codes != "")]:
        name = table.column("nombreestacion")[line].partition("[")[0].strip()
        place = [leading_number(table.column(h)[line]) for h in ("latitud", "longitud", "altitud") if table.has(h)]
        reading.describe(station_info(codes[line], name, *place))
