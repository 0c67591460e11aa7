"""Settings for stage, ratings and discharge."""

from pydantic import Field

from aguacero.project.toml_files import Section


class RiverChecks(Section):
    """Thresholds of the suites for stage, gaugings and discharge."""

    stage_range_m: float = Field(30, gt=0, description="Reject a stage this far from the station's median.")


class Rating(Section):
    """Rating curves and discharge."""

    min_gaugings: int = Field(6, ge=4, description="Gaugings with flow that a rating needs.")
    years_before_first_gauging: float = Field(1, ge=0, description="How far back a rating reaches.")
    years_after_last_gauging: float = Field(5, ge=0, description="Later discharge comes with a warning.")
    max_gap_hours: float = Field(25, gt=0, description="Readings further apart are not joined.")
