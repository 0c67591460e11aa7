"""Settings for checking and filling rain records."""

from pydantic import Field

from aguacero.project.settings.kinds import Share
from aguacero.project.toml_files import Section


class Checks(Section):
    """Thresholds of the rain suites."""

    world_record_ratio: float = Field(1, gt=0, description="Reject rain above this share of the world record.")
    repeated_values: int = Field(5, ge=2, description="Suspect this many equal daily depths in a row.")
    repeated_min_mm: float = Field(2, gt=0, description="Smaller depths may repeat freely.")
    outlier_ratio: float = Field(4, gt=1, description="Suspect rain this many times the median annual maximum.")
    dry_spell_days: int = Field(365, ge=30, description="Suspect zeros this long where it rains every year.")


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
