"""Merge the revisions of a station's rain, test it against the suites, and apply the user's rulings."""

from collections.abc import Iterator
from functools import partial

from aguacero.project.decisions.records import ValueDecision
from aguacero.project.settings.rain import Checks
from aguacero.rain.measures import maxima_measures, rain_measures
from aguacero.vocabulary import Variable
from expectations.flagging import Check
from expectations.suites import Suite
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context
from tasks.records import Order, flagged, revised_values, revision_order


def plan(context: Context) -> Iterator[Work]:
    for station_id in context.snapshot.stations("rain_readings"):
        parts = context.snapshot.at(station_id, "rain_readings")
        options = bind(
            validate,
            order=revision_order(context, parts),
            suites=(context.suites["rain"], context.suites["reported_maxima"]),
            checks=context.project.settings.checks,
            decisions=context.project.decisions.at(station_id).values,
        )
        yield Work(station_id, parts, options)


def validate(
    lake: Workspace, order: Order, suites: tuple[Suite, Suite], checks: Checks, decisions: tuple[ValueDecision, ...]
) -> None:
    revised = revised_values(lake, "rain_readings", order, [Variable.RAIN, Variable.RAIN_MAXIMUM])
    rain, maxima = (values.assign(depth_mm=values["value"]) for values in revised)
    check = Check(Variable.RAIN, suites[0], partial(rain_measures, checks=checks), checks.model_dump())
    lake.write("rain", flagged(lake, rain, check, decisions))
    check = Check(Variable.RAIN_MAXIMUM, suites[1], maxima_measures, checks.model_dump())
    lake.write("reported_maxima", flagged(lake, maxima, check, decisions))
