"""How a table is declared. Arrow schemas, structural expectations and comments all come from this."""

from dataclasses import dataclass, replace
from typing import Literal

Kind = Literal["text", "note", "real", "reals", "integer", "boolean", "time", "date", "bytes"]
"""A `note` is text that stages hand over untranslated."""

SQL_TYPES: dict[Kind, str] = {
    "text": "VARCHAR",
    "note": "VARCHAR",
    "real": "DOUBLE",
    "reals": "DOUBLE[]",
    "integer": "BIGINT",
    "boolean": "BOOLEAN",
    "time": "TIMESTAMP",
    "date": "DATE",
    "bytes": "BLOB",
}


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    meaning: str
    unit: str | None = None
    values: tuple[str, ...] = ()
    required: bool = False

    def but(self, meaning: str) -> "Column":
        return replace(self, meaning=meaning)

    @property
    def filled(self) -> "Column":
        """The same column where it may never be null."""
        return replace(self, required=True)

    @property
    def comment(self) -> str:
        unit = f" Unit: {self.unit}." if self.unit else ""
        return self.meaning + unit + (f" One of: {', '.join(self.values)}." if self.values else "")


@dataclass(frozen=True)
class Table:
    name: str
    meaning: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    """What identifies a row within one station."""
    public: bool = True
    """Public tables are views of the warehouse and are promised to last; the others are working state."""

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]


def declare(name: str, meaning: str, *columns: Column, key: str = "", public: bool = True) -> Table:
    return Table(name, meaning, columns, tuple(key.split()), public)
