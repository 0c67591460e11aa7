"""Numbers and dates as reports print them."""

import math
from typing import Any

import pandas as pd

LONGEST_CODE = 20
UNKNOWN = "–"
THIN_SPACE = "\u202f"


def in_reading_order(rows: pd.DataFrame) -> pd.DataFrame:
    """By `station_id`, with 9 before 10."""
    padded = rows["station_id"].str.replace(r"\d+", lambda digits: digits[0].zfill(LONGEST_CODE), regex=True)
    return rows.iloc[padded.argsort(kind="stable")]


def number(value: Any, decimals: int = 1) -> str:
    return UNKNOWN if pd.isna(value) else f"{value:z,.{decimals}f}".replace(",", THIN_SPACE)


def significant(value: Any) -> str:
    """Three significant digits, or whole numbers above them."""
    return number(value, 0 if pd.isna(value) or value == 0 else min(max(2 - math.floor(math.log10(abs(value))), 0), 4))


def percent(share: Any, sign: str = "", decimals: int = 0) -> str:
    return UNKNOWN if pd.isna(share) else f"{100 * share:{sign}z.{decimals}f}{THIN_SPACE}%"


def duration(minutes: float) -> str:
    return f"{minutes / 60:g} h" if minutes % 60 == 0 else f"{minutes:g} min"


def day(time: Any) -> str:
    return "" if pd.isna(time) else f"{time:%Y-%m-%d}"


def text(value: Any) -> str:
    return "" if pd.isna(value) else str(value)
