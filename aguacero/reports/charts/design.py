"""Charts of fits, IDF curves and design storms."""

import numpy as np
import pandas as pd

from aguacero.frequency.gev import reduced_variate
from aguacero.frequency.quantiles import plotting_return_periods
from aguacero.reports.charts import spec
from aguacero.reports.charts.spec import Spec, chart, layer, quantity
from aguacero.reports.site import Site, duration_label

METHOD_COLOURS = [spec.BLUE, spec.ORANGE, spec.GREEN, spec.RED, "#7b5ea7", "#8c6d46", "#d16ba5", spec.GREY]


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


def probability_paper(site: Site, maxima: pd.Series, fits: pd.DataFrame, title: str) -> Spec:
    """`fits` has `method`, `adopted`, `return_period_yr`, `value`, `lower` and `upper`."""
    points = pd.DataFrame({"variate": reduced_variate(plotting_return_periods(len(maxima))), "value": np.sort(maxima)})
    fits = fits.assign(variate=reduced_variate(fits["return_period_yr"].to_numpy())).round(3)
    periods = sorted({1.1, *fits["return_period_yr"].tolist()})
    methods = fits.sort_values("adopted", ascending=False, kind="stable")["method"].unique().tolist()
    colour = {
        "field": "method",
        "title": None,
        "scale": {"domain": methods, "range": METHOD_COLOURS},
        "legend": {"columns": 3},
    }
    band = fits.loc[fits["adopted"], ["variate", "lower", "upper"]]
    return chart(
        site,
        fits[["method", "variate", "value"]],
        layer(
            "area",
            band,
            {"opacity": 0.15, "tooltip": False},
            y=quantity("lower", title, zero=False),
            y2={"field": "upper"},
        ),
        layer("line", style={"strokeWidth": 1.8}, y=quantity("value", title), color=colour),
        layer("circle", points.round(3), {"color": "#22303c", "opacity": 0.85}, y=quantity("value", title)),
        x=spec.gumbel_axis(site, periods, reduced_variate(np.array(periods)).round(5).tolist()),
    )


def growth_curves(site: Site, curves: pd.DataFrame) -> Spec:
    periods = sorted(curves["return_period_yr"].unique().tolist())
    rows = (
        curves[["factor"]]
        .round(3)
        .assign(
            variate=reduced_variate(curves["return_period_yr"].to_numpy()),
            duration=curves["duration_min"].map(duration_label),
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
