"""The published daily and monthly series: observed, then adjusted, then filled, side by side."""

import numpy as np
import pandas as pd

from aguacero.rain.totals import comparable_totals, sum_periods
from aguacero.vocabulary import Flag

ESTIMATE_COLUMNS = ["depth_mm", "lower_mm", "upper_mm"]


def trusted_days(days: pd.DataFrame) -> pd.Series:
    """The days that may feed a regression: complete, and neither doubtful nor anybody's estimate."""
    return days["observed_mm"].where((days["coverage"] >= 1) & days["flag"].isin([Flag.OK, Flag.TRACE]))


def trusted_months(months: pd.DataFrame) -> pd.Series:
    return comparable_totals(months).where(months["coverage"] >= 1)


def complete(observed: pd.DataFrame, factors: pd.Series, estimates: pd.DataFrame) -> pd.DataFrame:
    """Add `depth_mm`, `origin`, `method`, limits and `donors` to days or months.

    An incomplete period takes the estimate, but never less than the rain that was observed in it.
    """
    whole = observed["coverage"] >= 1
    adjusted = observed["observed_mm"] * factors
    estimates = estimates.reindex(observed.index).mask(whole, axis=0)
    filled = estimates["depth_mm"].notna()
    table = observed.assign(
        **estimates[ESTIMATE_COLUMNS].clip(lower=adjusted.fillna(0), axis=0), donors=estimates["donors"]
    )
    table["depth_mm"] = adjusted.where(whole, table["depth_mm"]).round(6)
    table["origin"] = np.select([filled, ~whole, factors != 1], ["filled", "missing", "adjusted"], "observed")
    table["method"] = table["origin"].map({"filled": "regression", "adjusted": "double-mass"}).astype("str")
    return table


def share_accumulations(days: pd.DataFrame, estimates_mm: pd.Series) -> pd.DataFrame:
    """Spread each accumulated reading over its days as the neighbours' rain fell, conserving its depth."""
    days = days.copy()
    for last in np.flatnonzero(days["span_days"] > 1):
        span = days.index[last + 1 - days["span_days"].iloc[last] : last + 1]
        total, weights = days["depth_mm"].iloc[last], estimates_mm.reindex(span)
        days.loc[span, ["lower_mm", "upper_mm", "method"]] = 0.0, total, "accumulation"
        if weights.notna().all() and weights.sum() > 0:
            days.loc[span, "depth_mm"], days.loc[span, "origin"] = total * weights / weights.sum(), "filled"
        else:
            days.loc[span[:-1], ["depth_mm", "origin", "donors"]] = np.nan, "missing", None
    return days


def complete_months(
    months: pd.DataFrame, days: pd.DataFrame, factors: pd.Series, estimates: pd.DataFrame
) -> pd.DataFrame:
    """Months are the sum of their days where every day has a depth, unless the total was reported as such."""
    table = complete(months, factors, estimates)
    if len(days):
        month = days.index.to_period("M").to_timestamp().as_unit("s")
        lengths = pd.Series(month.days_in_month, index=month).groupby(level=0).first()
        summed = sum_periods(days, month, lengths).dropna()
        summed = summed[~table["reported"].reindex(summed.index)]
        table.loc[summed.index, ["depth_mm", "origin"]] = summed
        table.loc[summed.index, ["lower_mm", "upper_mm", "donors"]] = np.nan, np.nan, None
    return table
