"""Settings for maxima, IDF tables and design storms."""

from typing import Literal

from pydantic import Field

from aguacero.project.settings.kinds import Durations, Share
from aguacero.project.toml_files import Section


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


class Idf(Section):
    """IDF tables."""

    disaggregation: Literal["auto", "dick-peschke", "none"] = Field(
        "auto",
        description='Short durations at daily gauges: "auto" (nearby recorders, else Dick-Peschke as a '
        'provisional stand-in), "dick-peschke" or "none".',
    )
