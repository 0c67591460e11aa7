"""Fits on probability paper."""

import numpy as np
import pandas as pd

from aguacero.frequency.gev import reduced_variate
from aguacero.frequency.quantiles import plotting_return_periods
from aguacero.reports.charts import spec
from aguacero.reports.charts.spec import Spec, chart, layer, quantity
from aguacero.reports.site import Site

METHOD_COLOURS = [spec.BLUE, spec.ORANGE, spec.GREEN, spec.RED, "#7b5ea7", "#8c6d46", "#d16ba5", spec.GREY]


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
