"""Find each river station's annual peaks and fit their quantiles."""

from collections.abc import Iterator

from aguacero.errors import NotEnoughDataError
from aguacero.notes import Finding
from aguacero.project.settings.frequency import Frequency, Method
from aguacero.river.peaks import annual_peaks, flood_quantiles
from expectations.suites import Suite
from tasks.engine.jobs import Work, Workspace, bind
from tasks.engine.stages import Context
from tasks.guards import passes

FLOWS = ("discharge_daily", "reported_peaks")


def plan(context: Context) -> Iterator[Work]:
    settings = context.project.settings
    for station_id in context.having(*FLOWS):
        options = bind(
            fit,
            start_month=context.year_start(station_id),
            min_coverage=settings.maxima.min_coverage,
            method=settings.flood_method_at(station_id),
            rules=settings.frequency,
            suite=context.suites["flood_quantiles"],
        )
        yield Work(station_id, context.snapshot.at(station_id, *FLOWS), options)


def fit(lake: Workspace, start_month: int, min_coverage: float, method: Method, rules: Frequency, suite: Suite) -> None:
    peaks = annual_peaks(
        lake.own("discharge_daily").set_index("date"), lake.own("reported_peaks"), start_month, min_coverage
    )
    lake.write("annual_peaks", peaks)
    try:
        table = flood_quantiles(peaks[peaks["accepted"]], lake.subject, method, rules)
    except NotEnoughDataError as error:
        lake.report(Finding("flood_quantiles", "warning", error.note))
        return
    rises = table.groupby("method")["discharge_m3s"].diff()
    if passes(lake, table.assign(rise_with_return_period=rises), suite):
        lake.write("flood_quantiles", table)
