"""Tables that are safe to open in a spreadsheet."""

import pandas as pd

FORMULA = r"[=+\-@\t\r]"
NUMBER = r"[+-]?\d+([.,]\d+)?"


def inert(rows: pd.DataFrame) -> pd.DataFrame:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    rows = rows.copy()
    rows.columns = pd.Index(_quoted(pd.Series(rows.columns, dtype="str")))  # A pivot makes headings of users' text.
    for at, kind in enumerate(rows.dtypes):
        if pd.api.types.is_string_dtype(kind):
            rows.isetitem(at, _quoted(rows.iloc[:, at]))
    return rows


def _quoted(cells: pd.Series) -> pd.Series:
    text = cells.astype("str")
    runs = (text.str.match(FORMULA) & ~text.str.fullmatch(NUMBER)).fillna(False)
    return text.mask(runs, "'" + text) if runs.any() else cells


def csv_file(rows: pd.DataFrame) -> bytes:
    """With the byte-order mark, without which Excel garbles accents."""
    return str(inert(rows).to_csv(index=False, lineterminator="\n", float_format="%.12g")).encode("utf-8-sig")
