"""Writes the two pages that come from declarations: `python docs/reference.py`. A test keeps them current."""

from pathlib import Path

from aguacero.project.template import DECISIONS, settings_template
from data_lake.schema import SQL_TYPES
from data_lake.tables import VIEWS


def settings_page() -> str:
    return f"""\
# Settings and decisions

`aguacero init` writes both files below. An empty file is valid, and a mistyped name is refused with the nearest
valid one. Values shown are the defaults, or an example where the default is unset.

## `aguacero.toml`

```toml
{settings_template()}```

## `decisions.toml`

A decision that matches nothing gets a finding. The reason appears in the station's report. A `start` that is a
date covers the values that begin on that day; `end` is included. See also [rain](rain.md#decisions) and
[rivers](rivers.md#decisions).

```toml
{DECISIONS}```
"""


def dictionary_page() -> str:
    lines = ["# Data dictionary", "", "Every view of `warehouse.duckdb`. The same texts are its comments."]
    for view in VIEWS:
        lines += ["", f"## `{view.name}`", "", view.meaning, "", "| Column | Type | Meaning |", "|---|---|---|"]
        lines += [f"| `{column.name}` | {SQL_TYPES[column.kind]} | {column.comment} |" for column in view.columns]
    return "\n".join(lines) + "\n"


PAGES = {"settings.md": settings_page, "dictionary.md": dictionary_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        Path(__file__).with_name(name).write_text(page(), "utf-8", newline="\n")
