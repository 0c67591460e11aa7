"""Settings for design storms."""

from pydantic import Field

from aguacero.project.settings.kinds import Durations
from aguacero.project.toml_files import Section


class Storms(Section):
    """Design storms."""

    durations_min: Durations = Field((60, 120, 360, 1440), description="Durations published by every run.")
