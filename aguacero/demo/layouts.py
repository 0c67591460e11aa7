"""Writing series as agencies and spreadsheets do."""

import io
import zipfile
from collections.abc import Mapping

import pandas as pd

from aguacero.project.stations import StationInfo

HIDROWEB_LEGEND = (
    "Sistema de Informações Hidrológicas\nDados simulados\n\nNivelConsistencia: 1 = Bruto, 2 = Consistido\n\n"
)


def zipped(members: Mapping[str, bytes]) -> bytes:
    """With a fixed date, so that the same content gives the same file."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    return buffer.getvalue()


def smn_daily(station: StationInfo, rain_mm: pd.Series) -> bytes:
    header = [
        "BASE DE DATOS CLIMATOLOGICA (DATOS SIMULADOS)",
        "",
        f"ESTACION  : {station.station_id}",
        f"NOMBRE    : {station.name}",
        f"LATITUD   : {station.latitude:08.4f}°",
        f"LONGITUD  : {station.longitude:.4f}°",
        f"ALTITUD   : {station.elevation_m:,.0f} msnm",
        "",
        "           PRECIP  EVAP   TMAX   TMIN",
        "  FECHA     (MM)   (MM)   (°C)   (°C)",
    ]
    rows = [
        f"{day:%d/%m/%Y}  {'Nulo' if pd.isna(mm) else f'{mm:g}':<6} Nulo   Nulo   Nulo" for day, mm in rain_mm.items()
    ]
    return "\r\n".join([*header, *rows, "-" * 38]).encode("latin-1")


def hidroweb_months(code: str, prefix: str, series: Mapping[str, pd.Series]) -> bytes:
    """A row per month. `series` has daily values by the hour of their reading, or by "" for rain."""
    names = [f"{prefix}{day:02}" for day in range(1, 32)]
    timing = "" if "" in series else ";Hora;MediaDiaria"
    lines = [";".join(["EstacaoCodigo;NivelConsistencia;Data" + timing, *names, *(f"{n}Status" for n in names)])]
    for hour, values in series.items():
        for month, days in values.dropna().groupby(pd.Grouper(freq="MS")):
            by_day = dict(zip(days.index.day, days, strict=True))
            cells = [f"{by_day[day]:g}".replace(".", ",") if day in by_day else "" for day in range(1, 32)]
            start = f"{code};1;{month:%d/%m/%Y}" + (f";01/01/1900 {hour}:00;0" if hour else "")
            lines.append(";".join([start, *cells, *("1" if cell else "0" for cell in cells), ""]))
    return (HIDROWEB_LEGEND + "\n".join(lines) + "\n").encode("latin-1")


def hidroweb_gaugings(code: str, gaugings: pd.DataFrame) -> bytes:
    rows = (
        f"{code};1;{row.Index:%d/%m/%Y;01/01/1900 %H:%M:%S};{number};{row.stage_m * 100:.0f};{row.discharge_m3s:g};"
        for number, row in enumerate(gaugings.itertuples(), 1)
    )
    heading = "EstacaoCodigo;NivelConsistencia;Data;Hora;NumMedicao;Cota;Vazao;AreaMolhada\n"
    return (HIDROWEB_LEGEND + heading + "\n".join(rows).replace(".", ",") + "\n").encode("latin-1")


def dwd_hourly(station: StationInfo, rain_mm: pd.Series, utc_offset: int) -> bytes:
    code = station.station_id
    stamps = (
        pd.Series((rain_mm.index - pd.Timedelta(hours=utc_offset)).astype("str"))
        .str.replace(r"\D", "", regex=True)
        .str[:10]
    )
    rows = f"{code:>11};" + stamps + ";    3;" + rain_mm.fillna(-999).astype("str").to_numpy() + ";   0;-999;eor"
    product = "\r\n".join(["STATIONS_ID;MESS_DATUM;QN_8;  R1;RS_IND;WRTR;eor", *rows, ""])
    geography = (
        "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum;Stationsname\r\n"
        f"{code};{station.elevation_m};{station.latitude};{station.longitude};{stamps[0][:8]};;{station.name}\r\n"
    )
    return zipped(
        {
            f"produkt_rr_stunde_{code}.txt": product.encode(),
            f"Metadaten_Geographie_{code}.txt": geography.encode("latin-1"),
        }
    )


def plain(values: pd.DataFrame, time_heading: str, station_id: str | None = None) -> bytes:
    rows = values.dropna(how="all")
    rows = rows.set_axis(rows.index.astype("str")).rename_axis(time_heading).reset_index()
    if station_id:
        rows.insert(0, "station_id", station_id)
    return str(rows.to_csv(index=False, lineterminator="\n")).encode()


def spanish_spreadsheet(title: str, values: pd.DataFrame, with_hour: bool) -> bytes:
    """As Excel saves it on a Spanish Windows: semicolons, decimal commas, day first."""
    codes, days = pd.factorize(values.index.normalize())
    times = {"Fecha": days.strftime("%d/%m/%Y")[codes]} | (
        {"Hora": values.index.astype("str").str[11:16]} if with_hour else {}
    )
    rows = pd.concat([pd.DataFrame(times), values.reset_index(drop=True)], axis=1)
    table = rows.to_csv(sep=";", decimal=",", na_rep="S/D", index=False, lineterminator="\r\n")
    return f"{title}\r\n\r\n{table}".encode("cp1252")
