"""Settings for frequency analysis."""

from typing import Literal

from pydantic import Field

from aguacero.project.settings.kinds import ReturnPeriods
from aguacero.project.toml_files import Section

Method = Literal["auto", "gumbel-moments", "gev-lmoments", "gev-regional"]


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


class Floods(Section):
    """Flood quantiles."""

    method: Method = Field("auto", description="The adopted method, as `frequency.method` is for rain.")
