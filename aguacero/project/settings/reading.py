"""Settings for reading raw files."""

import datetime
from fnmatch import fnmatchcase
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from aguacero.project.settings.kinds import UtcOffset
from aguacero.project.toml_files import Section

DateOrder = Literal["day-first", "month-first"]


def _real_date(text: str) -> str:
    return datetime.date.fromisoformat(text).isoformat()


class RainDay(Section):
    """The hours of a daily rain value. Unset: the agency's where known, else midnight to midnight."""

    start_hour: int | None = Field(None, ge=0, le=23, description="Hour of the daily reading.", examples=[8])
    filed_under: Literal["start", "reading"] | None = Field(
        None,
        description='Whether files date a value by the day on which it began ("start") or was read ("reading").',
        examples=["reading"],
    )


class FileHints(Section):
    """What a file does not say of itself. Later entries win over earlier ones."""

    match: str = Field("*", description="A path below inbox/; * matches anything.", examples=["norte/*.csv"])
    station_id: str | None = Field(None, description="The station, if the file names none.", examples=["P01"])
    variable: Literal["rain", "stage", "discharge", "gauging", "rain_maximum", "peak_flow"] | None = Field(
        None, description="What the values are.", examples=["rain"]
    )
    unit: Literal["mm", "in", "mm/h", "m", "cm", "ft", "m3/s", "l/s", "ft3/s"] | None = Field(
        None, description="The unit of values whose heading gives none.", examples=["mm"]
    )
    column: str | None = Field(None, description="The heading of the values, if several fit.", examples=["P1"])
    date_order: DateOrder | None = Field(None, description="As `reading.date_order`.", examples=["day-first"])
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark.", examples=[","])
    utc_offset: UtcOffset | None = Field(None, description="The zone of the file's clock.", examples=[0])
    step_min: int | None = Field(
        None, ge=0, description="Minutes that each rain value covers; 0: all since the row before.", examples=[10]
    )
    year: int | None = Field(None, ge=1000, le=3000, description="The year, if the table has none.", examples=[1998])
    date: Annotated[str, BeforeValidator(str), AfterValidator(_real_date)] | None = Field(
        None, description="The day on which an undated storm began.", examples=["1998-09-14"]
    )
    cumulative: bool | None = Field(None, description="Rain is a running total.", examples=[True])
    siphon_mm: float | None = Field(
        None, ge=0, description="The depth at which a pluviograph empties; 0: it has no siphon.", examples=[10]
    )
    tip_mm: float | None = Field(None, gt=0, description="The rain of one tip of the bucket.", examples=[0.2])
    complete: bool | None = Field(
        None, description="The file lists all the rain: the time between its storms was dry.", examples=[True]
    )
    daily_readings: bool | None = Field(
        None, description="A table of maxima comes from a gauge read once a day.", examples=[True]
    )


class Reading(Section):
    """How raw files are read, and the limits past which they are refused."""

    date_order: DateOrder | None = Field(
        None, description="How to read 01/02/2020 where the whole column leaves it open.", examples=["day-first"]
    )
    max_file_mb: float = Field(1000, gt=0, description="Largest file.")
    max_unpacked_mb: float = Field(2000, gt=0, description="Most that one zip or workbook may unpack to.")
    max_zip_depth: int = Field(3, ge=1, description="Deepest nesting of zips.")
    earliest_year: int = Field(1800, ge=1000, description="Values dated before this year are refused.")
    latest_year: int = Field(2100, le=3000, description="Values dated after this year are refused.")
    settle_seconds: float = Field(1, ge=0, description="A file that changes within this time waits a run.")


def path_matches(source_file: str, pattern: str) -> bool:
    """Whether a pattern names the file, or a folder or zip that holds it. Brackets are ordinary letters."""
    pattern = pattern.replace("\\", "/").removeprefix("inbox/").rstrip("/").replace("[", "[[]").lower()
    return any(fnmatchcase(source_file.lower(), whole) for whole in (pattern, f"{pattern}/*"))
