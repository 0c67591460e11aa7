"""Fit a station's rating, and turn its stages into daily discharge beside what the agency reported."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np
import pandas as pd

from aguacero.errors import NotEnoughDataError
from aguacero.notes import Finding, Note
from aguacero.project.decisions.river import RatingDecision
from aguacero.project.settings import river as settings
from aguacero.river import diagnostics, discharge
from aguacero.river.rating import Rating, fit_rating
from aguacero.vocabulary import Flag
from expectations.suites import Suite
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context
from tasks.guards import passes

RECORDS = ("stage", "gaugings", "reported_discharge")
YEAR = pd.Timedelta(days=365)
POINTS_DRAWN = 80


def plan(context: Context) -> Iterator[Work]:
    project = context.project
    for station_id in context.snapshot.stations(*RECORDS):
        options = bind(
            rate,
            rules=project.settings.rating,
            decisions=project.decisions.at(station_id).ratings,
            suite=context.suites["discharge_daily"],
        )
        yield Work(station_id, context.snapshot.at(station_id, *RECORDS), options)


def rate(lake: Workspace, rules: settings.Rating, decisions: tuple[RatingDecision, ...], suite: Suite) -> None:
    stage, gaugings, reported = (rows[rows["flag"] != Flag.REJECTED] for rows in map(lake.own, RECORDS))
    stage, gaugings = (stage[stage["statistic"].isin(["instant", "daily_mean"])], gaugings.dropna(subset="stage_m"))
    rated = stage.iloc[:0].assign(discharge_m3s=0.0)
    try:
        if len(stage) or len(gaugings):
            rating = fit_rating(
                gaugings["stage_m"].to_numpy(), gaugings["discharge_m3s"].to_numpy(), rules.min_gaugings
            )
            valid_from = _publish_rating(lake, rating, gaugings, stage, rules, decisions)
            rated = discharge.rate(stage[stage["time"] >= valid_from], rating)
    except NotEnoughDataError as error:
        lake.report(Finding("gauging", "warning", error.note))
    days = discharge.merge_days(*(discharge.to_days(flows, rules.max_gap_hours * 60) for flows in (reported, rated)))
    if passes(lake, days.reset_index(), suite):
        lake.write("discharge_daily", days.round(6))
        lake.write("flow_regime", days[["discharge_m3s"]].groupby(days.index.month.rename("month")).mean())


def _publish_rating(
    lake: Workspace,
    rating: Rating,
    gaugings: pd.DataFrame,
    stage: pd.DataFrame,
    rules: settings.Rating,
    decisions: tuple[RatingDecision, ...],
) -> pd.Timestamp:
    """Write the rating with its diagnostics, and return the time from which it applies."""
    valid_from = (gaugings["time"].min() - rules.years_before_first_gauging * YEAR).ceil("D")
    if decisions:
        valid_from = pd.Timestamp(decisions[-1].valid_from)
        lake.report(Finding("gauging", "info", Note("finding.rating_decided", reason=decisions[-1].reason), valid_from))
    row = asdict(rating) | asdict(rating.curve) | {"origin": "fitted", "valid_from": valid_from, "valid_to": None}
    lake.write("ratings", pd.DataFrame([row]))
    gaugings = gaugings.assign(
        residual=rating.residuals(gaugings["stage_m"].to_numpy(), gaugings["discharge_m3s"].to_numpy())
    )
    lake.write("rating_residuals", gaugings)
    stages = np.r_[gaugings["stage_m"], stage.loc[stage["time"] >= valid_from, "stage_m"]]
    drawn = np.r_[
        np.linspace(max(stages.min(), rating.curve.h0_m), stages.max(), POINTS_DRAWN),
        rating.stage_min_m,
        rating.stage_max_m,
    ]
    lake.write("rating_points", discharge.rate(pd.DataFrame({"stage_m": np.unique(drawn)}), rating))
    stale_from = gaugings["time"].max() + rules.years_after_last_gauging * YEAR
    lake.report(
        *diagnostics.gauging_findings(gaugings, rating),
        *diagnostics.stage_findings(stage, rating, valid_from, stale_from),
    )
    return valid_from
