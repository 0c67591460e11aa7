"""Charts of a river station."""

import numpy as np
import pandas as pd

from aguacero.reports.charts import spec
from aguacero.reports.charts.spec import Spec, chart, layer, quantity
from aguacero.reports.site import Site


def rating_curve(site: Site, points: pd.DataFrame, gaugings: pd.DataFrame) -> Spec:
    flow, order = quantity("discharge_m3s", site.say("discharge")), {"field": "stage_m"}
    curve = points[["stage_m", "discharge_m3s", "lower_m3s", "upper_m3s"]]
    band = {"opacity": 0.15, "orient": "horizontal", "tooltip": False}
    return chart(
        site,
        curve,
        layer("area", style=band, x=quantity("lower_m3s", site.say("discharge")), x2={"field": "upper_m3s"}),
        layer("line", style={"color": spec.ORANGE, "strokeDash": [5, 4]}, x=flow, order=order),
        layer("line", curve[~points["extrapolated"]], x=flow, order=order),
        layer("circle", gaugings[["stage_m", "discharge_m3s"]], {"color": "#22303c", "size": 18}, x=flow),
        y=quantity("stage_m", site.say("stage"), zero=False),
    )


def residuals(site: Site, gaugings: pd.DataFrame) -> Spec:
    rows = gaugings[["time"]].assign(departure=(100 * np.expm1(gaugings["residual"])).round(1)).dropna()
    x, y = spec.time("time", site.say("date")), quantity("departure", site.say("departure"))
    zero = layer("rule", pd.DataFrame({"departure": [0]}), {"color": spec.GREY, "tooltip": False})
    return chart(site, rows, zero, layer("circle", style={"clip": False, "opacity": 0.9}, x=x), y=y)


def hydrograph(site: Site, days: pd.DataFrame) -> Spec:
    rows = pd.DataFrame({"date": days["date"], "q": days["discharge_m3s"].map("{:.4g}".format).astype(float)})
    beyond = rows[days["extrapolated"] & (days["origin"] == "rated")]
    marks = layer("circle", beyond, {"color": spec.ORANGE, "size": 14, "opacity": 1})
    line = layer("line", style={"strokeWidth": 0.9, "invalid": "break-paths-filter-domains"}) | {"params": spec.ZOOM}
    x, y = spec.time("date", site.say("date")), quantity("q", site.say("discharge"))
    return chart(site, rows, line, *([marks] if len(beyond) else []), height=240, x=x, y=y)
