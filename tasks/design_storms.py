"""Lay out each station's standard design storms from its adopted IDF table."""

from collections.abc import Iterator

from aguacero.design import hyetographs
from aguacero.design.curves import DepthCurve
from aguacero.project.settings.storms import Storms
from expectations.suites import Suite
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context
from tasks.guards import passes


def plan(context: Context) -> Iterator[Work]:
    options = bind(lay_out, rules=context.project.settings.storms, suite=context.suites["design_storms"])
    for station_id in context.having("idf"):
        yield Work(station_id, context.snapshot.at(station_id, "idf"), options)


def lay_out(lake: Workspace, rules: Storms, suite: Suite) -> None:
    adopted = lake.own("idf").query("adopted")
    curves = {period: DepthCurve.of(adopted, period) for period in adopted["return_period_yr"].unique()}
    blocks = hyetographs.standard_storms(curves, rules.durations_min).assign(method=adopted["method"].iloc[0])
    if passes(lake, hyetographs.storm_measures(blocks, curves), suite):
        lake.write("design_storms", blocks)
