"""Charts of IDF curves, growth curves and design storms."""

import numpy as np
import pandas as pd

from aguacero.frequency.gev import reduced_variate
from aguacero.reports import formats
from aguacero.reports.charts import spec
from aguacero.reports.charts.spec import Spec, chart, layer, quantity
from aguacero.reports.site import Site


def idf_curves(site: Site, adopted: pd.DataFrame) -> Spec:
    durations = sorted(adopted["duration_min"].unique().tolist())
    period = {"field": "return_period_yr", "type": "ordinal", "title": site.say("return_period"), "scale": spec.ORDERED}
    return chart(
        site,
        adopted[["duration_min", "return_period_yr", "intensity_mm_h"]].round(2),
        layer("line", style={"point": {"size": 14}, "strokeWidth": 1.6, "clip": False}, color=period),
        height=300,
        x=quantity("duration_min", site.say("duration_min"), {"values": durations}, type="log", nice=False),
        y=quantity("intensity_mm_h", site.say("intensity"), {"format": "~g"}, type="log", nice=False, padding=8),
    )


def hyetograph(site: Site, blocks: pd.DataFrame) -> Spec:
    return chart(
        site,
        blocks[["start_min", "end_min", "depth_mm"]].round(2),
        layer("rect", style={"stroke": "white"}, x2={"field": "end_min"}, y2={"datum": 0}),
        height=300,
        x=quantity("start_min", site.say("time_min"), nice=False),
        y=quantity("depth_mm", site.say("rain_mm")),
    )


def growth_curves(site: Site, curves: pd.DataFrame) -> Spec:
    periods = sorted(curves["return_period_yr"].unique().tolist())
    rows = (
        curves[["factor"]]
        .round(3)
        .assign(
            variate=reduced_variate(curves["return_period_yr"].to_numpy()),
            duration=curves["duration_min"].map(formats.duration),
        )
    )
    colour = {
        "field": "duration",
        "type": "ordinal",
        "title": site.say("duration"),
        "sort": None,
        "scale": spec.ORDERED,
    }
    return chart(
        site,
        rows,
        layer("line", style={"strokeWidth": 1.6}, color=colour | {"legend": {"columns": 5}}),
        height=240,
        x=spec.gumbel_axis(site, periods, reduced_variate(np.array(periods)).round(5).tolist()),
        y=quantity("factor", site.say("growth_factor"), zero=False),
    )
