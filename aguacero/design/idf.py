"""A station's IDF table: every method's fits, and the one that is adopted."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from aguacero.design.curves import between_durations, without_crossings
from aguacero.design.disaggregation import Ratios
from aguacero.errors import NotEnoughDataError
from aguacero.frequency.quantiles import extrapolation_notes, quantiles, require_record
from aguacero.notes import Note
from aguacero.project.settings.frequency import Frequency
from aguacero.seeds import generator
from aguacero.vocabulary import DAY_MIN, Flag

REGIONAL = "gev-regional"
DEPTHS = ["depth_mm", "lower_mm", "upper_mm"]
NORMAL_LIMIT = 1.645
NOTABLE_RAISE = 0.01


def accepted_depths(maxima: pd.DataFrame, min_years: int) -> pd.DataFrame:
    """Corrected maxima as years by durations, for the durations that have enough accepted years."""
    accepted = maxima[maxima["accepted"].astype(bool)]
    accepted = accepted.assign(corrected=accepted["depth_mm"] * accepted["correction"])
    table = accepted.pivot(index="year", columns="duration_min", values="corrected")
    require_record(table[table.count().idxmax()].dropna().to_numpy() if table.size else np.empty(0), min_years)
    return table[[duration for duration, depths in table.items() if _can_be_fitted(depths, min_years)]]


def _can_be_fitted(depths: pd.Series, min_years: int) -> bool:
    try:
        require_record(depths.dropna().to_numpy(), min_years)
    except NotEnoughDataError:
        return False
    return True


def best_known_duration(depths_mm: pd.DataFrame) -> int:
    """24 hours where the station has it, else the longest of the durations with most years."""
    return DAY_MIN if DAY_MIN in depths_mm else int(depths_mm.count().iloc[::-1].idxmax())


def fit_at_site(depths_mm: pd.DataFrame, station_id: str, rules: Frequency) -> pd.DataFrame:
    """Each at-site method at each duration, unaltered."""
    fits = []
    for method in rules.methods_with():
        for duration, depths in depths_mm.items():
            rng = generator(station_id, method)
            try:
                fit = quantiles(depths.dropna().to_numpy(), method, rules.return_periods_yr, rules.resamples, rng)
            except NotEnoughDataError:
                continue
            fits.append(fit.assign(method=method, duration_min=duration, years=depths.count()))
    return pd.concat(fits, ignore_index=True).rename(
        columns=dict(zip(("value", "lower", "upper"), DEPTHS, strict=True))
    )


@dataclass(frozen=True)
class Adoption:
    """The method to design with, how to reach durations below the record's, and what to say on every row."""

    method: str
    durations_min: Sequence[int]
    ratios: Ratios | None = None
    notes: Sequence[Note] = ()


def idf_table(fits: pd.DataFrame, maxima: pd.DataFrame, adoption: Adoption) -> pd.DataFrame:
    """All the `fits`, with the adopted method's made whole and consistent. `warning` holds lists of notes."""
    notes = [_cautions(row.duration_min, row.return_period_yr, row.years, maxima) for row in fits.itertuples()]
    fits = fits.assign(origin="fitted", adopted=fits["method"] == adoption.method, warning=notes)
    adopted = fits[fits["adopted"]]
    if adoption.ratios is not None:
        adopted = pd.concat([_disaggregated(adopted[adopted["duration_min"] == DAY_MIN], adoption.ratios), adopted])
    adopted = _consistent(_with_usual_durations(adopted, adoption.durations_min))
    adopted["warning"] = [[*own, *adoption.notes] for own in adopted["warning"]]
    table = pd.concat([adopted, fits[~fits["adopted"]]], ignore_index=True)
    table[DEPTHS] = table[DEPTHS].round(4)
    return table.assign(intensity_mm_h=table["depth_mm"] * 60 / table["duration_min"])


def _cautions(duration_min: int, return_period_yr: float, years: int, maxima: pd.DataFrame) -> list[Note]:
    used = (maxima["duration_min"].to_numpy() == duration_min) & maxima["accepted"].to_numpy(bool)
    suspect = maxima["year"].to_numpy()[used & (maxima["flag"].to_numpy() == Flag.SUSPECT)]
    notes = [Note("warning.suspect_maxima", years=", ".join(map(str, suspect)))] if len(suspect) else []
    return notes + extrapolation_notes(return_period_yr, years)


def _with_usual_durations(fits: pd.DataFrame, durations_min: Sequence[int]) -> pd.DataFrame:
    known = np.sort(fits["duration_min"].unique())
    wanted = np.array([d for d in durations_min if known[0] < d < known[-1] and d not in known], dtype=int)
    added = []
    for _, curve in fits.sort_values("duration_min").groupby("return_period_yr"):
        shorter = curve.iloc[np.searchsorted(known, wanted) - 1]
        depths = {column: between_durations(wanted, known, curve[column].to_numpy()) for column in DEPTHS}
        added.append(
            shorter.assign(duration_min=wanted, origin=shorter["origin"].replace("fitted", "interpolated"), **depths)
        )
    return pd.concat([fits, *added])


def _disaggregated(daily: pd.DataFrame, ratios: Ratios) -> pd.DataFrame:
    shares = pd.DataFrame({"duration_min": ratios.shares.index, "share": ratios.shares.array, "error": ratios.errors()})
    rows = daily.drop(columns="duration_min").merge(shares, how="cross")
    depth = rows["depth_mm"].clip(lower=1e-9)
    for column, sign in (("lower_mm", -1), ("upper_mm", 1)):
        width = np.hypot(np.log(rows[column].clip(lower=1e-9) / depth), NORMAL_LIMIT * rows["error"])
        rows[column] = depth * rows["share"] * np.exp(sign * width)
    rows["depth_mm"] *= rows["share"]
    rows["warning"] = [[ratios.note, *own] for own in rows["warning"]]
    return rows.drop(columns=["share", "error"]).assign(origin=ratios.name)


def _consistent(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.sort_values(["duration_min", "return_period_yr"], ignore_index=True)
    table = rows.pivot(index="duration_min", columns="return_period_yr", values="depth_mm")
    depths = without_crossings(table).to_numpy().ravel()
    raised = depths - rows["depth_mm"]
    notable = raised > NOTABLE_RAISE * rows["depth_mm"]
    warnings = [[*own, Note("warning.raised")] if it else own for own, it in zip(rows["warning"], notable, strict=True)]
    lower, upper = (np.minimum(rows["lower_mm"], depths), np.maximum(rows["upper_mm"] + raised, depths))
    return rows.assign(depth_mm=depths, lower_mm=lower, upper_mm=upper, warning=warnings)
