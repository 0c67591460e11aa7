"""`decisions.toml`: the hydrologist's rulings, each with a reason."""

from datetime import date, datetime, time, timedelta
from typing import Annotated, Literal, Self

from pydantic import Field, NaiveDatetime, StringConstraints, model_validator

from aguacero.project.settings import path_matches
from aguacero.project.toml_files import Section

DECIDABLE = frozenset(
    [
        "outlier",
        "repeated",
        "dry_spell",
        "outlying_gauging",
        "break_undecided",
        "stage_before_rating",
        "unmatched_decision",
    ]
)
"""The rules whose findings a decision settles."""


class Decision(Section):
    reason: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class StationDecision(Decision):
    station_id: str


class ValueDecision(StationDecision):
    """Reject or accept the values that begin on a day, at a time, or within a period."""

    variable: Literal["rain", "stage", "discharge", "gauging", "rain_maximum", "peak_flow"]
    action: Literal["reject", "accept"]
    start: Annotated[date, Field(strict=True)] | NaiveDatetime
    end: Annotated[date, Field(strict=True)] | NaiveDatetime | None = None

    @property
    def period(self) -> tuple[datetime, datetime]:
        """The first and the last second that the decision covers."""
        first, last = self.start, self.end or self.start
        return (
            first if isinstance(first, datetime) else datetime.combine(first, time()),
            last if isinstance(last, datetime) else datetime.combine(last, time()) + timedelta(1, -1),
        )

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.period[0] > self.period[1]:
            raise ValueError("end is before start")
        return self


class BreakDecision(StationDecision):
    """Accept or refuse the double-mass correction; `year` dates the break."""

    action: Literal["accept", "refuse"]
    year: int | None = None


class RatingDecision(StationDecision):
    """Apply the fitted rating from this day on."""

    valid_from: date


class Withdrawal(Decision):
    """Leave out a file: every version of it, or the one whose hash begins with `sha256`."""

    file: str
    sha256: str = ""

    def covers(self, source_file: str, sha256: str) -> bool:
        return path_matches(source_file, self.file) and sha256.startswith(self.sha256)


class Decisions(Section):
    values: tuple[ValueDecision, ...] = Field((), alias="value")
    breaks: tuple[BreakDecision, ...] = Field((), alias="break")
    ratings: tuple[RatingDecision, ...] = Field((), alias="rating")
    withdrawals: tuple[Withdrawal, ...] = Field((), alias="withdraw")

    @property
    def station_ids(self) -> set[str]:
        return {decision.station_id for decision in (*self.values, *self.breaks, *self.ratings)}

    def at(self, station_id: str) -> "Decisions":
        """Only the rulings on one station."""
        return self.model_copy(
            update={
                kind: tuple(d for d in decisions if getattr(d, "station_id", None) == station_id)
                for kind, decisions in self
            }
        )
