"""XLSX, XLS and ODS sheets as grids of text, so that one set of parsers serves every file."""

import io
import re
import unicodedata
import zipfile
import zlib
from datetime import date, datetime, time, timedelta

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from aguacero.errors import UnreadableFileError
from aguacero.project.settings.reading import Reading
from aguacero.readers.delimited import grid_of

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
ZIP = b"PK\x03\x04"
MAX_SHEET_CELLS = 30_000_000
TOO_WIDE = f"a sheet spans over {MAX_SHEET_CELLS:,} cells; delete stray cells far from the table"


def is_workbook(data: bytes) -> bool:
    if not data.startswith(ZIP):
        return data.startswith(OLD_EXCEL)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
            kind = archive.open("mimetype").read(100) if "mimetype" in names else b""
    except (zipfile.BadZipFile, ValueError, RuntimeError, zlib.error, EOFError):
        return False
    return any(name.startswith("xl/workbook.") for name in names) or b"opendocument.spreadsheet" in kind


def read_sheets(data: bytes, limits: Reading) -> dict[str, pd.DataFrame]:
    """Each sheet that has anything in it, indexed by row number."""
    grids = {}
    try:
        if data.startswith(ZIP):
            _check_size(data, limits)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in workbook.sheet_names:
            rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            grids[name] = grid_of(enumerate(([_text(cell) for cell in row] for row in rows), 1))
    except (UnreadableFileError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A damaged XLS makes the Rust parser panic, which is no Exception.
        cause = error if isinstance(error, CalamineError) else "it is damaged"
        raise UnreadableFileError(f"the workbook cannot be opened: {cause}") from None
    if filled := {name: grid for name, grid in grids.items() if len(grid)}:
        return filled
    raise UnreadableFileError("the workbook is empty")


def _check_size(data: bytes, limits: Reading) -> None:
    """The parser holds a sheet as a full rectangle, so one cell far away must be caught before it."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.max_unpacked_mb * 1e6:
            raise UnreadableFileError(
                f"it unpacks to more than reading.max_unpacked_mb ({limits.max_unpacked_mb:g} MB)"
            )
        if "content.xml" in archive.namelist() and _ods_cells(archive.read("content.xml")) > MAX_SHEET_CELLS:
            raise UnreadableFileError(TOO_WIDE)
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                filled = re.findall(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>/]*>', archive.read(name))
                columns = max((_column_number(letters) for letters in {c for c, _ in filled}), default=0)
                if filled and columns * int(filled[-1][1]) > MAX_SHEET_CELLS:
                    raise UnreadableFileError(TOO_WIDE)


def _ods_cells(content: bytes) -> int:
    """The largest rectangle that a sheet's filled cells span; a few bytes can repeat a row a million times."""
    largest = rows = columns = widest = 0
    for kind, attributes in re.findall(rb"<table:table(-row|-cell|)(?=[\s/>])([^>]*)>", content):
        repeats = re.search(rb'-repeated="(\d{1,12})"', attributes)
        count = int(repeats[1]) if repeats else 1
        if not kind:
            rows = widest = 0
        elif kind == b"-row":
            rows, columns = rows + count, 0
        else:
            columns += count
            if b"value-type" in attributes:
                widest = max(widest, columns)
                largest = max(largest, rows * widest)
    return largest


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _text(cell: object) -> str:
    match cell:
        case float():
            # With exactly three decimals the point could be taken for a thousands separator.
            return re.sub(r"(\.\d{3})$", r"\g<1>0", f"{cell:.12g}")
        case datetime():
            return (cell + timedelta(seconds=0.5)).isoformat(" ", "seconds")
        case date():
            return cell.isoformat()
        case time():
            return _text(datetime.combine(date.min, cell) - datetime.min)
        case timedelta():
            whole_minutes, seconds = divmod(round(cell.total_seconds()), 60)
            return f"{whole_minutes // 60:02}:{whole_minutes % 60:02}:{seconds:02}"
    return unicodedata.normalize("NFC", str(cell)).replace("\xa0", " ")
