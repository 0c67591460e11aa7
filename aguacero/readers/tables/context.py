"""What a table says of itself outside its columns: in its titles, its sheet's name and its file's name."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from aguacero.decoding import fold
from aguacero.project.settings.reading import DateOrder, FileHints
from aguacero.readers.dates import is_date
from aguacero.readers.headers import Header
from aguacero.readers.numbers import is_number
from aguacero.readers.reading import Reading
from aguacero.readers.source import Table
from aguacero.readers.tables import headings
from aguacero.readers.tables.headings import Role
from aguacero.vocabulary import Integers

STATION_NAME = r"(nombre de (la )?)?estaci ?o?n|station( name)?|estacao|posto"
STATION_CODE = r"(codigo|clave|cod|code|id)( (de |da |de la )?(estacion|estacao))?|station (id|code)"
STATION_LABEL = f"{STATION_NAME}|{STATION_CODE}"
IDEAM_SHEETS = {"pt": "precipitacion mm", "ql": "caudal m3 s", "nv": "nivel", "ts": "temperatura", "ev": "evaporacion"}
"""Colombian workbooks name their sheets by IDEAM's codes, such as PT_4."""
SYSTEM_FOLDERS = ("descargas", "temp")
"""Downloads and scratch space, not discharges and temperatures."""
STAND_IN_DAY = np.datetime64("1901-01-01")
_PLAIN_SHEET = (
    r"(sheet|hoja|planilha|plan|folha|tabla|table|datos|dados|data|resumen|serie)\w*( .*)?|(ano |year )?\d{4}( \d+)?"
)
_YEAR = re.compile(r"(?<![\d/.:-])(?:18|19|20)\d\d(?![\d/:]|[.,]\d|-\d\d-|\s*m\b|\s*msnm)")
_DATE = re.compile(
    r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}|\d\d?(?: de |[-/ ])[^\W\d]{3,}\.?(?: del? |[-/ ])\d{4}"
)
_NOT_THE_RECORD = (
    r"emisi\w+|proceso|descarga|impres\w+|instala\w+|altitud\w*|elevaci\w+|codigo|clave|fuente|fonte|source"
)


@dataclass(frozen=True)
class Known:
    """What an agency's layout knows of a table."""

    station_id: str | None = None
    label: str = ""
    """Folded words that name the variable and its unit."""
    order: DateOrder | None = None
    step_min: int | None = None
    daily_readings: bool | None = None
    gaugings: bool | None = None
    is_metric: bool = False


@dataclass(frozen=True)
class Context:
    table: Table
    reading: Reading
    known: Known

    @property
    def hints(self) -> FileHints:
        return self.reading.source.hints

    @cached_property
    def roles(self) -> dict[Role, int]:
        return headings.roles_of(self.table.words)

    @cached_property
    def titles(self) -> list[str]:
        """Folded, the nearest to the table first, and without the lines that name the station."""
        lines = [*reversed(self.table.title), *reversed(self.table.earlier_title)]
        folded = [fold(" ".join(cells)) for cells in lines]
        return [words for words in folded if not re.match(r"(altitud\w*|elevaci\w+|cota|altura) (del? \w+ )*\d", words)]

    @cached_property
    def label(self) -> str:
        """The words that say what the values are: from the layout, a title, the sheet, the file or a folder."""
        if self.known.label:
            return self.known.label
        sheet = fold(self.table.sheet or "")
        code = re.fullmatch(r"([a-z]{2}) \d", sheet)
        path = PurePosixPath(self.reading.source.name)
        places = [*self.titles, IDEAM_SHEETS.get(code[1], sheet) if code else sheet, fold(self.reading.source.stem)]
        folders = [fold(folder) for folder in reversed(path.parts[:-1])]
        places += [folder for folder in folders if folder not in SYSTEM_FOLDERS]
        return next((w for w in places if headings.variables_in(w) or headings.is_other_quantity(w)), "")

    @cached_property
    def all_words(self) -> str:
        return " ".join([self.known.label, *self.titles, fold(f"{self.table.sheet or ''} {self.reading.source.stem}")])

    def station(self) -> str:
        """The station of a table that has no column for it."""
        source, header = self.reading.source, Header(self.table.title_lines)
        if not header.get(STATION_LABEL):
            header = Header("\t".join(cells) for cells in reversed(self.table.earlier_title))
        if given := self.known.station_id or self.hints.station_id:
            return given
        name, code = header.get(STATION_NAME), header.get(STATION_CODE)
        if code or (name and self._file_names_several_stations):
            station_id, origin = code or name or "", "its title"
        elif self._sheet_is_station:
            station_id, origin = (self.table.sheet or "").strip(), "the sheet's name"
        else:
            station_id, origin = source.stem, "the file's name"
        self.reading.assume(f"The table has no station column, so the station is taken from {origin}: {station_id}.")
        if name or header.get("latitude?"):
            self.reading.describe(header.station(station_id, name))
        return station_id

    @property
    def _file_names_several_stations(self) -> bool:
        source = self.reading.source
        lines = [row for grid in source.sheets.values() for row in map("\t".join, grid[grid.columns[:4]].to_numpy())]
        labelled = (line for line in lines or source.lines if re.match(r"(?i)\W*(esta|station|posto|nombre)", line))
        return len({Header([line]).get(STATION_NAME) for line in labelled} - {None}) > 1

    @property
    def _sheet_is_station(self) -> bool:
        """When several sheets have names that are not years, months, storms, variables or a spreadsheet's own."""

        def could_be(sheet: str) -> bool:
            words = fold(sheet)
            is_period = is_date(sheet) or headings.says(f"{headings.STORM}|aforos?|gaugings?", words)
            is_period = is_period and not words.isdigit()
            is_variable = headings.variables_in(words) or headings.is_other_quantity(words)
            return not (re.fullmatch(_PLAIN_SHEET, words) or is_period or is_variable)

        sheets = self.reading.source.sheets
        dated = [
            sheet
            for sheet, grid in sheets.items()
            if could_be(sheet) and any(map(is_number, grid.iloc[:50].to_numpy().ravel()))
        ]
        return len(dated) > 1 and self.table.sheet in dated

    @cached_property
    def section(self) -> Integers:
        """For each row, how many inner titles or repeated headings stand above it."""
        return np.asarray(np.searchsorted(list(self.table.sections), self.table.body.index.to_numpy()))

    def years(self) -> pd.Series:
        """The year of each row of a table without a year column."""
        hinted = str(self.hints.year) if self.hints.year else None
        return self._by_section(_year_in, hinted, "the table does not say its year", year=1998)

    def dates(self) -> pd.Series:
        """The day on which each row's storm began."""
        return self._by_section(_date_in, self.hints.date, "the times have no date", date="1998-09-14")

    def _by_section(
        self, find: Callable[[Iterable[str]], str | None], hinted: str | None, question: str, **answer: object
    ) -> pd.Series:
        table, source = self.table, self.reading.source
        own = find(reversed(table.title_lines)) or find([table.sheet or ""])
        found = [
            own or hinted or find([source.stem.replace("_", " ")]),
            *(find(reversed(t)) for t in table.sections.values()),
        ]
        if len(found) == 1 and hinted and len(source.sheets) < 2:
            found = [hinted]
        for n in np.unique(self.section):
            if found[n] is None and "date" in answer and not source.needs_dates:
                found[n] = str(STAND_IN_DAY + 2 * n)
                self.reading.assume("The times have no date. A run needs one (hint: date); here they get a stand-in.")
            elif found[n] is None:
                raise source.undecided(question, [table.line, *table.sections][n], **answer)
            elif not hinted:
                self.reading.assume(
                    f"The {next(iter(answer))} is taken from the title, the sheet's name or the file's."
                )
        return pd.Series(pd.array(found, dtype="str").take(self.section), index=table.body.index)


def _year_in(lines: Iterable[str]) -> str | None:
    """The year that a line labels as such, else the only one that a line mentions."""
    lines = list(lines)
    for line in lines:
        if labelled := re.search(rf"\b(?:{headings.YEAR})(?: hidrologico)? (\d{{4}})\b", fold(line)):
            return labelled[1]
    for line in lines:
        years = [int(year) for year in _YEAR.findall(re.sub(r"(?<=\d{4})[-/](?=\d{4})", " ", line))]
        if years and max(years) - min(years) <= 1 and not headings.says(_NOT_THE_RECORD, fold(line)):
            return str(years[0])
    return None


def _date_in(lines: Iterable[str]) -> str | None:
    dates = (_DATE.search(line) for line in lines if not headings.says(_NOT_THE_RECORD, fold(line)))
    return next((date[0] for date in dates if date), None)
