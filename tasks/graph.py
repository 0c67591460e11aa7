"""The stage graph, declared once. Each stage reads only what those before it wrote."""

from tasks import (
    catalogue,
    consistency,
    discharge,
    fill,
    floods,
    idf,
    index_page,
    ingest,
    maxima,
    network,
    regions,
    station_pages,
    totals,
    validate,
)
from tasks.engine.stages import Stage

STAGES = (
    Stage("read", "Reading files", ingest.plan),
    Stage("catalogue", "Listing files", catalogue.plan),
    Stage("validate", "Validating records", validate.plan),
    Stage("totals", "Adding up rain", totals.plan),
    Stage("discharge", "Rating stages", discharge.plan),
    Stage("network", "Finding neighbours", network.plan),
    Stage("double-mass", "Checking by double mass", consistency.plan),
    Stage("fill", "Filling gaps", fill.plan),
    Stage("maxima", "Finding annual maxima", maxima.plan, is_design=True),
    Stage("regions", "Fitting regional curves", regions.plan, is_design=True),
    Stage("idf", "Building IDF tables and storms", idf.plan, is_design=True),
    Stage("floods", "Fitting floods", floods.plan, is_design=True),
    Stage("station-pages", "Writing station pages", station_pages.plan),
    Stage("index-page", "Writing the index", index_page.plan),
)
