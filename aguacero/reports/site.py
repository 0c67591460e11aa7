"""What all pages share: wording, file names, templates and assets."""

import hashlib
import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2
import pandas as pd

from aguacero import __version__
from aguacero.decoding import fold
from aguacero.notes import Language, Note
from aguacero.project.settings import Settings

RESERVED_ON_WINDOWS = r"con|prn|aux|nul|com\d|lpt\d"


@dataclass(frozen=True)
class Site:
    language: Language
    title: str
    notice: str
    utc_offset: float

    @classmethod
    def of(cls, settings: Settings) -> "Site":
        return cls(settings.language, settings.title, settings.notice, settings.utc_offset or 0)

    def say(self, key: str, /, **values: object) -> str:
        return Note(key if "." in key else f"page.{key}", **values).text(self.language)

    @property
    def months(self) -> list[str]:
        return self.say("months").split()

    def render(self, template: str, root: str, **content: object) -> str:
        """`root` leads from the page back to the top of the site."""
        page = _environment().get_template(template)
        return page.render(site=self, say=self.say, root=root, version=__version__, **content)


def page_paths(station_ids: Iterable[str]) -> dict[str, str]:
    """A file for each station, named by its id wherever that is a safe and distinct name on any system."""
    ids = sorted(station_ids)
    spellings = Counter(station_id.lower() for station_id in ids)

    def name(station_id: str) -> str:
        is_plain = re.fullmatch(r"[A-Za-z0-9][\w-]{0,59}", station_id, re.ASCII)
        if (
            is_plain
            and spellings[station_id.lower()] == 1
            and not re.fullmatch(RESERVED_ON_WINDOWS, station_id.lower())
        ):
            return station_id
        return f"{fold(station_id).replace(' ', '-')[:40]}~{hashlib.sha256(station_id.encode()).hexdigest()[:8]}"

    return {station_id: f"stations/{name(station_id)}.html" for station_id in ids}


def assets() -> dict[str, bytes]:
    """Styles and scripts, the chart library among them, so that pages need no network."""
    import vl_convert

    own = {f"assets/{file.name}": file.read_bytes() for file in files(__package__).joinpath("static").iterdir()}
    return dict(sorted(own.items())) | {"assets/vega.js": vl_convert.javascript_bundle(None).encode()}  # type: ignore[arg-type]


def duration_label(minutes: float) -> str:
    return f"{minutes / 60:g} h" if minutes % 60 == 0 else f"{minutes:g} min"


def _number(value: Any, decimals: int = 1) -> str:
    return "–" if pd.isna(value) else f"{value:,.{decimals}f}".replace(",", "\u202f")


def _flow(value: Any) -> str:
    """Three significant digits, or whole numbers above them."""
    return _number(value, 0 if pd.isna(value) or value <= 0 else min(max(2 - math.floor(math.log10(value)), 0), 4))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(str(__package__)),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    environment.filters |= {
        "number": _number,
        "flow": _flow,
        "duration": duration_label,
        "percent": lambda share: "–" if pd.isna(share) else f"{100 * share:.0f}\u202f%",
        "day": lambda time: "" if pd.isna(time) else f"{time:%Y-%m-%d}",
    }
    environment.tests["known"] = pd.notna
    return environment
