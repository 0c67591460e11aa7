"""Exports of HidroWeb, from Brazil's Agência Nacional de Águas: rain, stage, discharge and gaugings."""

import numpy as np
import pandas as pd

from aguacero.readers.clock_times import clock_seconds
from aguacero.readers.dates import calendar_days
from aguacero.readers.layouts import hidroweb_surveys
from aguacero.readers.numbers import agency_codes
from aguacero.readers.reading import NothingToIngestError, Reading, Series
from aguacero.readers.source import Source, Table
from aguacero.vocabulary import Flag, Support, Variable

NAME = "br-hidroweb"
DAYS = np.arange(1, 32)
MONTH_TABLES = {"chuva": (Variable.RAIN, 1.0), "cota": (Variable.STAGE, 0.01), "vazao": (Variable.DISCHARGE, 1.0)}
STATUS_FLAGS = {"2": Flag.ESTIMATED.value, "3": Flag.SUSPECT.value}
STATUS_4 = {Variable.RAIN: Flag.ACCUMULATED.value, Variable.STAGE: Flag.SUSPECT.value}
"""Accumulated for rain; for stage, water below the staff."""
STAGE_CODES = ["7777", "7777,0"]


def recognises(source: Source) -> bool:
    return "estacaocodigo nivelconsistencia" in source.opening and not hidroweb_surveys.recognises(source)


def read(source: Source, reading: Reading) -> None:
    table = source.table(lambda words: "estacaocodigo" in words)
    source.require_whole_last_row(table)
    for prefix, (variable, scale) in MONTH_TABLES.items():
        if table.has(f"{prefix}01"):
            _read_months(table, reading, prefix, variable, scale)
            return
    if not (table.has("cota") and table.has("vazao")):
        raise NothingToIngestError("A HidroWeb table without rain, stage, discharge or gaugings.")
    _read_gaugings(table, reading)


def _rows(table: Table, reading: Reading) -> pd.DataFrame:
    """What every table says of a row."""
    level = table.column("nivelconsistencia")
    clock_s = clock_seconds(table.column("hora")) if table.has("hora") else np.zeros(len(level))
    return pd.DataFrame(
        {
            "station_id": agency_codes(table.column("estacaocodigo")).str.zfill(8),
            "time": reading.stamps(table.column("data"), order="day-first").times,
            "clock": np.nan_to_num(clock_s).astype("timedelta64[s]"),
            "when": table.column("data"),
            "checked": level == "2",
            "qualifier": "level " + level,
        }
    )


def _read_months(table: Table, reading: Reading, prefix: str, variable: Variable, scale: float) -> None:
    months = _rows(table, reading)
    months["timed"] = table.column("mediadiaria") == "0" if table.has("mediadiaria") else False
    texts = pd.concat([table.column(f"{prefix}{day:02}") for day in DAYS])
    statuses = pd.concat([table.column(f"{prefix}{day:02}status") for day in DAYS])
    rows, days = pd.concat([months] * len(DAYS)), np.repeat(DAYS, len(months))
    rows = rows.assign(
        time=calendar_days(rows["time"].dt.year, rows["time"].dt.month, days),
        when="day " + pd.array(days, dtype="str") + " of " + rows["when"].array,
        text=texts.array,
        flag=statuses.map(STATUS_FLAGS | {"4": STATUS_4.get(variable)}).fillna(Flag.OK.value).array,
        qualifier=(rows["qualifier"] + (", status " + statuses).where(statuses != "", "")).array,
    )
    if variable is Variable.STAGE:
        rows["problem"] = texts.isin(STAGE_CODES).map({True: "it is a code of the agency, not a stage"}).array
    timed = rows[rows["timed"]]
    reading.add(Series(variable, Support.DAY, scale, decimal=","), rows[~rows["timed"]])
    reading.add(
        Series(variable, Support.INSTANT, scale, decimal=","), timed.assign(time=timed["time"] + timed["clock"])
    )


def _read_gaugings(table: Table, reading: Reading) -> None:
    rows = _rows(table, reading)
    if table.has("nummedicao"):
        number = table.column("nummedicao")
        rows["qualifier"] += (", gauging " + number).where(number != "", "")
    rows = rows.assign(time=rows["time"] + rows["clock"], text=table.column("vazao"), stage_text=table.column("cota"))
    reading.add(Series(Variable.GAUGING, Support.INSTANT, stage_scale=0.01, decimal=","), rows)
