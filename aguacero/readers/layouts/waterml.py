"""WaterML 2.0 time series. A document that declares entities is refused, so none is ever expanded."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np
import pandas as pd

from aguacero.decoding import fold
from aguacero.errors import UnreadableFileError
from aguacero.readers.headers import leading_number, station_info
from aguacero.readers.reading import NothingToIngestError, Reading, Series
from aguacero.readers.source import Source
from aguacero.readers.tables import headings
from aguacero.readers.tables.quantities import scale_of
from aguacero.vocabulary import Flag, Support, Variable

NAME = "waterml2"
DEEPEST_NESTING = 100


@dataclass
class _Element:
    """An element with its line, which the standard library's trees do not keep. Names have no prefixes."""

    name: str
    attributes: dict[str, str] = field(default_factory=dict)
    line: int = 0
    text: str = ""
    children: list["_Element"] = field(default_factory=list)

    def all(self, name: str) -> Iterator["_Element"]:
        for child in self.children:
            yield from [child] if child.name == name else child.all(name)

    def first(self, name: str) -> "_Element":
        return next(self.all(name), _Element(name))

    @property
    def label(self) -> str:
        named = (self.attributes.get(key) for key in ("code", "title", "uom"))
        return next(filter(None, named), self.attributes.get("href", "").rpartition("/")[2])


def recognises(source: Source) -> bool:
    return source.text[:200].lstrip().startswith("<") and "opengis.net/waterml/2" in source.text[:20_000]


def read(source: Source, reading: Reading) -> None:
    document = _parse(source.text)
    for observation in document.all("OM_Observation"):
        words = fold(observation.first("observedProperty").label)
        variable = headings.variable_of(words)
        statistic = fold(f"{observation.first('name').label} {observation.first('interpolationType').label}")
        if variable and not re.search("max|min", statistic):
            _read_series(observation, variable, _station(observation, document, reading), reading)
    if not reading.batches and not reading.refused:
        raise NothingToIngestError("A WaterML document without rain, stage or discharge.")


def _station(observation: _Element, document: _Element, reading: Reading) -> str:
    feature = observation.first("featureOfInterest")
    usgs = re.search(r"USGS\.(\d{8,15})", observation.attributes.get("id", ""))
    code = feature.first("identifier").text.strip() or re.split("[/#=]", feature.attributes.get("href", ""))[-1]
    station_id = reading.source.hints.station_id or (usgs[1] if usgs else code or feature.label or reading.source.stem)
    positions = list(feature.all("pos")) or list(document.all("pos"))
    place = positions[0].text.split()[:2] if len(positions) == 1 else []
    reading.describe(station_info(station_id, feature.attributes.get("title"), *map(leading_number, place)))
    return station_id


def _read_series(observation: _Element, variable: Variable, station_id: str, reading: Reading) -> None:
    defaults = observation.first("defaultPointMetadata")
    points = [point for point in observation.all("MeasurementTVP") if point.first("value").text.strip()]
    cells = [(p.first("time").text.strip(), _own_value(p), _qualifier(p) or _qualifier(defaults)) for p in points]
    rows = pd.DataFrame(cells, [p.first("time").line or p.line for p in points], ["when", "text", "qualifier"], "str")
    if rows.empty:
        return
    stamps = reading.stamps(rows["when"])
    estimated = rows["qualifier"].str.contains(r"\be\b|[Ee]stimate", na=False)
    rows = rows.assign(
        station_id=station_id,
        time=stamps.times,
        checked=rows["qualifier"].str.match(r"A\b", na=False),
        flag=np.where(estimated, Flag.ESTIMATED.value, Flag.OK.value),
    )
    scale = scale_of(reading, fold(observation.first("uom").label), rows["text"], variable, observation.line)
    timed = Support.STEP if variable is Variable.RAIN else Support.INSTANT
    support = timed if stamps.has_clock else Support.DAY
    reading.add(Series(variable, support, scale, utc_offset=0 if stamps.in_utc else None), rows)


def _own_value(point: _Element) -> str:
    """A qualifier has a `value` too, further down."""
    return next((child.text.strip() for child in point.children if child.name == "value"), "")


def _qualifier(element: _Element) -> str | None:
    marks = [
        mark.first("value").text.strip() or mark.label for mark in [*element.all("qualifier"), *element.all("quality")]
    ]
    return ",".join(filter(None, marks)) or None


def _parse(text: str) -> _Element:
    parser, path = expat.ParserCreate(), [_Element("")]

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(path) > DEEPEST_NESTING:
            raise UnreadableFileError("the XML is nested too deeply", parser.CurrentLineNumber)
        bare = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        path.append(_Element(name.rpartition(":")[2], bare, parser.CurrentLineNumber))
        path[-2].children.append(path[-1])

    def characters(data: str) -> None:
        if not path[-1].children:
            path[-1].text += data

    def refuse_declarations(*_: object) -> None:
        raise UnreadableFileError("the XML has a DOCTYPE, which could declare entities", parser.CurrentLineNumber)

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, refuse_declarations
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise UnreadableFileError(
            f"the XML is damaged or cut short ({expat.ErrorString(error.code)})", error.lineno
        ) from None
    return path[0]
