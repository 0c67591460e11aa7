"""Fit each station's IDF table and adopt one method."""

from collections.abc import Iterator

import pandas as pd

from aguacero.design import disaggregation, idf
from aguacero.design.adoption import adopt
from aguacero.design.measures import idf_measures
from aguacero.errors import NotEnoughDataError
from aguacero.project.settings.design import Idf
from aguacero.project.settings.frequency import Frequency, Method
from aguacero.vocabulary import DAY_MIN
from expectations.suites import Suite
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context
from tasks.guards import passes

MOST_RECORDERS = 5


def plan(context: Context) -> Iterator[Work]:
    settings, snapshot = context.project.settings, context.snapshot
    recorders = snapshot.stations("recorder_shares")
    for station_id in context.having("annual_maxima"):
        near = context.nearest(station_id, recorders)[:MOST_RECORDERS]
        options = bind(
            design,
            method=settings.method_at(station_id),
            durations_min=settings.maxima.durations_min,
            frequency=settings.frequency,
            storms=settings.idf,
            suite=context.suites["idf"],
        )
        own = snapshot.at(station_id, "annual_maxima", "regional_quantiles")
        yield Work(station_id, own + snapshot.at(near, "recorder_shares"), options)


def design(
    lake: Workspace, method: Method, durations_min: tuple[int, ...], frequency: Frequency, storms: Idf, suite: Suite
) -> None:
    maxima, regional = lake.own("annual_maxima"), lake.own("regional_quantiles")
    try:
        depths_mm = idf.accepted_depths(maxima, frequency.min_years)
    except NotEnoughDataError:
        return  # The maxima stage has said why.
    fits = pd.concat([idf.fit_at_site(depths_mm, lake.subject, frequency), regional])
    adopted, notes = adopt(method, depths_mm, maxima, regional)
    ratios = _ratios(lake, storms, durations_min) if depths_mm.columns.min() == DAY_MIN else None
    table = idf.idf_table(fits, maxima, idf.Adoption(adopted, durations_min, ratios, notes))
    table["warning"] = lake.in_words(table["warning"])
    chosen = table[table["adopted"]]
    if not passes(lake, idf_measures(chosen), suite):
        return
    lake.write("idf", table)


def _ratios(lake: Workspace, storms: Idf, durations_min: tuple[int, ...]) -> disaggregation.Ratios | None:
    recorders = lake.stations("recorder_shares")
    if storms.disaggregation == "none":
        return None
    if storms.disaggregation == "auto" and recorders:
        shares = {one: lake.of(one, "recorder_shares").set_index("duration_min")["share"] for one in recorders}
        return disaggregation.from_recorders(pd.DataFrame(shares))
    return disaggregation.dick_peschke(durations_min, provisional=storms.disaggregation == "auto")
