"""Rulings on stage and ratings."""

from datetime import date

from pydantic import Field

from aguacero.project.decisions.base import StationDecision
from aguacero.project.toml_files import Section


class RatingDecision(StationDecision):
    """Apply the fitted rating from this day on."""

    valid_from: date


class RiverDecisions(Section):
    """The tables of `decisions.toml` that concern rivers."""

    ratings: tuple[RatingDecision, ...] = Field((), alias="rating")
