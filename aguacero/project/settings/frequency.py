"""Settings for frequency analysis."""

from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, Field

from aguacero.project.settings.kinds import ReturnPeriods
from aguacero.project.toml_files import Section

# fmt: off
AtSiteMethod = Literal[
    "gumbel-moments", "gumbel-finite", "gumbel-nash", "gumbel-lmoments", "gumbel-ml", "gumbel-gradex",
    "double-gumbel-moments", "double-gumbel-product", "gev-moments", "gev-lmoments", "gev-ml", "glo-lmoments",
    "glo-ml", "gpa-lmoments", "normal-moments", "normal-lmoments", "lognormal2-moments", "lognormal2-logs",
    "lognormal2-lmoments", "lognormal2-ml", "lognormal3-moments", "lognormal3-lmoments", "lognormal3-ml",
    "exponential-moments", "exponential-lmoments", "gamma2-moments", "gamma2-lmoments", "gamma2-ml",
    "gamma3-moments", "gamma3-lmoments", "gamma3-ml", "gamma3-lebediev", "lp3-moments", "lp3-lmoments", "lp3-b17b",
]
# fmt: on
Method = Literal["auto", "gev-regional", AtSiteMethod]


def _with_those_of_the_rule(methods: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(("gumbel-moments", "gev-lmoments", *methods)))


Methods = Annotated[tuple[AtSiteMethod, ...], AfterValidator(_with_those_of_the_rule)]


class Frequency(Section):
    """Quantiles and their limits."""

    return_periods_yr: ReturnPeriods = Field(
        (2, 5, 10, 25, 50, 100, 200, 500), min_length=1, description="Return periods of the published tables."
    )
    min_years: int = Field(10, ge=5, description="Accepted years below which there is no quantile.")
    method: Method = Field(
        "auto", description='The adopted method for rain: "auto", "gev-regional", or one such as "gumbel-moments".'
    )
    methods: Methods = Field(
        ("gumbel-moments", "gev-lmoments", "lp3-moments"),
        description="The at-site methods published for rain. The first two, which the rule may adopt, always are.",
    )
    min_region_stations: int = Field(4, ge=2, description="Stations that a regional curve needs.")
    resamples: int = Field(500, ge=100, le=20000, description="Samples drawn for limits and tests.")

    def methods_with(self, *wanted: str) -> list[str]:
        """The at-site methods to fit: those listed, and those that the project or a station asks to adopt."""
        return [one for one in dict.fromkeys((*self.methods, self.method, *wanted)) if one in get_args(AtSiteMethod)]


class Floods(Section):
    """Flood quantiles."""

    method: Method = Field("auto", description="The adopted method, as `frequency.method` is for rain.")
