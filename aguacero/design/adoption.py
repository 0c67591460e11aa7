"""Which method a station designs with."""

import pandas as pd

from aguacero.design.idf import REGIONAL, best_known_duration
from aguacero.frequency.quantiles import at_site_method
from aguacero.frequency.regions import HETEROGENEOUS_H
from aguacero.notes import Note
from aguacero.project.settings.frequency import Method
from aguacero.vocabulary import DAY_MIN


def adopt(
    wanted: Method, depths_mm: pd.DataFrame, maxima: pd.DataFrame, regional: pd.DataFrame
) -> tuple[str, list[Note]]:
    """The user's choice; else the region's curve unless the region is heterogeneous; else a fit at the site."""
    at_site = at_site_method(depths_mm[best_known_duration(depths_mm)].dropna().to_numpy())
    only_uncorrected_days = depths_mm.columns.min() >= DAY_MIN and (maxima["step_min"] == 0).all()
    notes = [Note("warning.taken_as_sliding")] if only_uncorrected_days else []
    if wanted not in ("auto", REGIONAL):
        return wanted, notes
    if regional.empty:
        return at_site, notes + [Note("warning.no_region")] * (wanted == REGIONAL)
    heterogeneity = regional["heterogeneity"].iloc[0]
    if heterogeneity < HETEROGENEOUS_H:
        return regional["method"].iloc[0], notes
    if wanted == REGIONAL:
        return regional["method"].iloc[0], [*notes, Note("warning.heterogeneous", h=heterogeneity)]
    return at_site, notes
