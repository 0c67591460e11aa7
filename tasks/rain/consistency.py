"""Check each rain station by double mass, and decide whether its earlier years are corrected."""

from collections.abc import Iterator
from dataclasses import asdict

import pandas as pd

from aguacero.notes import Finding, Note
from aguacero.project.decisions.records import BreakDecision
from aguacero.project.settings.rain import DoubleMass
from aguacero.rain import double_mass
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context
from tasks.rain.totals import monthly_totals

REPORTED_P_VALUE = 0.05


def plan(context: Context) -> Iterator[Work]:
    snapshot, project = context.snapshot, context.project
    for station_id in context.having("observed_months"):
        neighbours = context.neighbours(station_id, project.settings.double_mass.min_correlation)
        options = bind(
            check,
            neighbours=neighbours,
            start_month=context.year_start(station_id),
            rules=project.settings.double_mass,
            decisions=project.decisions.at(station_id).breaks,
        )
        yield Work(station_id, snapshot.at([station_id, *neighbours], "observed_months"), options)


def check(
    lake: Workspace, neighbours: list[str], start_month: int, rules: DoubleMass, decisions: tuple[BreakDecision, ...]
) -> None:
    monthly_mm = monthly_totals(lake, [lake.subject, *neighbours])
    pattern = double_mass.consistent_neighbours(monthly_mm[neighbours], start_month, rules.min_regime_years)
    curve = double_mass.double_mass_curve(monthly_mm[lake.subject], monthly_mm[pattern], start_month)
    lake.write("double_mass", curve)
    found = double_mass.find_break(curve, rules.min_regime_years)
    decision = decisions[-1] if decisions else None
    if decision and decision.action == "accept" and decision.year and (not found or decision.year != found.year):
        inside = len(curve) and curve.index[0] < decision.year <= curve.index[-1]
        found = double_mass.break_at(curve, decision.year) if inside else None
    if found is None or ((found.p_value or 0) >= REPORTED_P_VALUE and not (decision and decision.year == found.year)):
        if decision:
            lake.report(
                Finding("rain", "warning", Note("finding.unmatched_decision", decision=f"break {decision.year or ''}"))
            )
        return
    applied, note = _verdict(found, curve, rules, decision)
    lake.write(
        "breaks", pd.DataFrame([asdict(found) | {"variable": "rain", "factor": found.factor, "applied": applied}])
    )
    began = pd.Timestamp(found.year, start_month, 1)
    lake.report(Finding("rain", "info" if decision else "warning", note, began, began))


def _verdict(
    found: double_mass.Break, curve: pd.DataFrame, rules: DoubleMass, decision: BreakDecision | None
) -> tuple[bool, Note]:
    facts = {"year": found.year, "factor": found.factor, "p": found.p_value}
    if decision:
        return decision.action == "accept", Note(f"finding.break_{decision.action}", reason=decision.reason, **facts)
    witnesses = curve["neighbours"].groupby(curve.index >= found.year).median().min()
    applied = rules.apply and (found.p_value or 0) < rules.max_p_value and bool(witnesses >= rules.min_neighbours)
    return applied, Note("finding.break_corrected" if applied else "finding.break_undecided", **facts)
