"""`aguacero.toml`. Each setting is declared once; `init` writes its comments from here."""

import re
from fnmatch import fnmatchcase
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from aguacero.notes import Language
from aguacero.project.toml_files import Section


def _hours(value: object) -> object:
    if isinstance(value, str) and (clock := re.fullmatch(r"(?:UTC)?([+-]?)(\d\d?):(\d\d)", value)):
        return (int(clock[2]) + int(clock[3]) / 60) * (-1 if clock[1] == "-" else 1)
    return value


def _ascending(values: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(sorted(set(values)))


UtcOffset = Annotated[float, Field(ge=-12, le=14), BeforeValidator(_hours)]
Share = Annotated[float, Field(gt=0, le=1)]
Durations = Annotated[tuple[Annotated[int, Field(ge=1, le=43200)], ...], AfterValidator(_ascending)]
ReturnPeriods = Annotated[tuple[Annotated[float, Field(gt=1, le=10000)], ...], AfterValidator(_ascending)]
DateOrder = Literal["day-first", "month-first"]
Method = Literal["auto", "gumbel-moments", "gev-lmoments", "gev-regional"]


class RainDay(Section):
    """The hours of a daily rain value. Unset: the agency's where known, else midnight to midnight."""

    start_hour: int | None = Field(None, ge=0, le=23, description="Hour of the daily reading.", examples=[8])
    filed_under: Literal["start", "reading"] | None = Field(
        None,
        description='Whether files date a value by the day on which it began ("start") or was read ("reading").',
        examples=["reading"],
    )


class Station(Section):
    """What differs at one station."""

    rain_day: RainDay = RainDay()
    method: Method | None = Field(None, description="As `frequency.method`.", examples=["gumbel-moments"])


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


class Checks(Section):
    """Thresholds of the validation suites."""

    world_record_ratio: float = Field(1, gt=0, description="Reject rain above this share of the world record.")
    repeated_values: int = Field(5, ge=2, description="Suspect this many equal daily depths in a row.")
    repeated_min_mm: float = Field(2, gt=0, description="Smaller depths may repeat freely.")
    outlier_ratio: float = Field(4, gt=1, description="Suspect rain this many times the median annual maximum.")
    dry_spell_days: int = Field(365, ge=30, description="Suspect zeros this long where it rains every year.")
    stage_range_m: float = Field(30, gt=0, description="Reject a stage this far from the station's median.")


class Network(Section):
    """Which stations are neighbours and which form a region."""

    max_distance_km: float = Field(100, gt=0, description="Farthest donor, pattern station or recorder.")
    max_neighbours: int = Field(8, ge=1, description="Most neighbours per station.")
    region_diameter_km: float = Field(200, gt=0, description="Widest region formed by distance.")
    min_correlation: Share = Field(
        0.7, description="Correlation of monthly anomalies that relates stations without coordinates."
    )


class DoubleMass(Section):
    """When a break in the double-mass curve is corrected."""

    apply: bool = Field(True, description="Correct significant breaks without waiting for a decision.")
    max_p_value: Share = Field(0.01, description="Significance needed for a correction.")
    min_neighbours: int = Field(3, ge=1, description="Pattern stations needed on both sides of the break.")
    min_regime_years: int = Field(6, ge=2, description="Shorter regimes are ignored.")
    min_correlation: Share = Field(0.5, description="Correlation of monthly anomalies to join the pattern.")


class Filling(Section):
    """When a gap in the rain record is filled."""

    min_correlation: Share = Field(0.6, description="Correlation that a donor needs.")
    min_common_days: int = Field(730, ge=30, description="Days that a donor must share with the station.")
    min_common_months: int = Field(36, ge=12, description="The same, for stations with monthly totals only.")


class Maxima(Section):
    """Annual maxima of rain and flow."""

    durations_min: Durations = Field(
        (5, 10, 15, 20, 30, 45, 60, 120, 180, 360, 720, 1440, 2880, 4320),
        min_length=1,
        description="Durations of the maxima and of the IDF table.",
    )
    min_coverage: Share = Field(0.9, description="Share of the wet season that a year needs.")
    use_estimated: bool = Field(False, description="Let values that the agency estimated be maxima.")
    use_accumulated: bool = Field(False, description="Treat accumulated values as the rain of their last step.")
    interval_correction: bool = Field(True, description="Raise maxima of fixed readings to sliding ones.")


class Frequency(Section):
    """Quantiles and their limits."""

    return_periods_yr: ReturnPeriods = Field(
        (2, 5, 10, 25, 50, 100, 200, 500), min_length=1, description="Return periods of the published tables."
    )
    min_years: int = Field(10, ge=5, description="Accepted years below which there is no quantile.")
    method: Method = Field(
        "auto", description='The adopted method: "auto", "gumbel-moments", "gev-lmoments" or "gev-regional".'
    )
    min_region_stations: int = Field(4, ge=2, description="Stations that a regional curve needs.")
    resamples: int = Field(500, ge=100, le=20000, description="Samples drawn for limits and tests.")


class Storms(Section):
    """Design storms."""

    durations_min: Durations = Field((60, 120, 360, 1440), description="Durations published by every run.")
    disaggregation: Literal["auto", "dick-peschke", "none"] = Field(
        "auto",
        description='Short durations at daily gauges: "auto" (nearby recorders, else Dick-Peschke as a '
        'provisional stand-in), "dick-peschke" or "none".',
    )


class Rating(Section):
    """Rating curves and discharge."""

    min_gaugings: int = Field(6, ge=4, description="Gaugings with flow that a rating needs.")
    years_before_first_gauging: float = Field(1, ge=0, description="How far back a rating reaches.")
    years_after_last_gauging: float = Field(5, ge=0, description="Later discharge comes with a warning.")
    max_gap_hours: float = Field(25, gt=0, description="Readings further apart are not joined.")


class Settings(Section):
    """Every setting has a safe default, so an empty file is valid."""

    utc_offset: UtcOffset | None = Field(
        None, description="The project's clock, in hours from UTC. Unset: 0.", examples=[-6]
    )
    year_start_month: int | None = Field(
        None,
        ge=1,
        le=12,
        description="First month of the year. Unset: January, or the driest month where the wet season spans it.",
        examples=[10],
    )
    language: Language = Field("es", description='Language of reports and findings: "es" or "en".')
    title: str = Field("", description="Heading of the published pages.")
    notice: str = Field("", description="A line shown at the top of every page.")
    workers: int = Field(0, ge=0, description="Processes that compute; 0 means one per core.")
    rain_day: RainDay = RainDay()
    reading: Reading = Reading()
    checks: Checks = Checks()
    network: Network = Network()
    double_mass: DoubleMass = DoubleMass()
    filling: Filling = Filling()
    maxima: Maxima = Maxima()
    frequency: Frequency = Frequency()
    storms: Storms = Storms()
    rating: Rating = Rating()
    stations: dict[str, Station] = Field(default_factory=dict)
    files: tuple[FileHints, ...] = ()

    def hints_for(self, source_file: str) -> FileHints:
        """Every `[[files]]` entry that matches, merged."""
        merged: dict[str, object] = {"date_order": self.reading.date_order}
        for hints in self.files:
            if path_matches(source_file, hints.match):
                merged |= hints.model_dump(exclude_none=True)
        return FileHints.model_validate(merged)

    def rain_day_at(self, station_id: str, agency: RainDay | None = None) -> tuple[int, bool]:
        """The hour at which the rain day starts, and whether values are filed under the day of reading."""
        days = (self.stations.get(station_id, Station()).rain_day, self.rain_day, agency or RainDay())
        hour = next((day.start_hour for day in days if day.start_hour is not None), 0)
        return hour, next((day.filed_under for day in days if day.filed_under), "start") == "reading"

    def method_at(self, station_id: str) -> Method:
        return self.stations.get(station_id, Station()).method or self.frequency.method


def path_matches(source_file: str, pattern: str) -> bool:
    """Whether a pattern names the file, or a folder or zip that holds it. Brackets are ordinary letters."""
    pattern = pattern.replace("\\", "/").removeprefix("inbox/").rstrip("/").replace("[", "[[]").lower()
    return any(fnmatchcase(source_file.lower(), whole) for whole in (pattern, f"{pattern}/*"))
