"""Where the stations are, drawn without any map server."""

import pandas as pd

from aguacero.reports.charts import spec
from aguacero.reports.charts.spec import Spec, chart, layer
from aguacero.reports.site import Site

KINDS = {"gauge": spec.BLUE, "recorder": spec.GREEN, "river": spec.ORANGE}
MOST_LABELS = 30
SMALLEST_SPAN_DEG = 0.05


def station_map(site: Site, stations: pd.DataFrame) -> Spec:
    """`stations` has coordinates, `kind`, `label` and `path`."""
    rows = stations[["station_id", "label", "latitude", "longitude", "path"]].assign(
        kind=spec.translated(site, stations["kind"])
    )
    low, high = rows[["longitude", "latitude"]].min(), rows[["longitude", "latitude"]].max()
    margin = max((high - low).max() * 0.12, SMALLEST_SPAN_DEG)
    corners = [(low - margin).tolist(), (high + margin).tolist()]
    place = {
        "longitude": {"field": "longitude", "type": "quantitative"},
        "latitude": {"field": "latitude", "type": "quantitative"},
    }
    step = next((s for s in (0.05, 0.1, 0.2, 0.5, 1, 2, 5) if (high - low).max() / s < 8), 10)
    grid = {
        "data": {
            "graticule": {"extent": [(low - 8 * margin).tolist(), (high + 8 * margin).tolist()], "step": [step, step]}
        },
        "mark": {"type": "geoshape", "stroke": "#e8ecf0", "clip": True},
    }
    dots = layer(
        "circle",
        style={"size": 90, "opacity": 1},
        color=spec.colours(site, "kind", stations["kind"], KINDS) | {"legend": {"title": site.say("grid", step=step)}},
        href={"field": "path"},
        tooltip={"field": "label"},
        **place,
    )
    names = layer(
        "text",
        style={"dy": -11, "color": "#44505c", "fontSize": 10, "tooltip": False},
        text={"field": "station_id"},
        **place,
    )
    fit = {"type": "Feature", "properties": {}, "geometry": {"type": "MultiPoint", "coordinates": corners}}
    layers = [grid, dots, names] if len(rows) <= MOST_LABELS else [grid, dots]
    return chart(site, rows, *layers, height=340) | {"projection": {"type": "mercator", "fit": fit}}
