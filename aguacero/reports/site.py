"""What all pages share: their wording and their file names."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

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

    @property
    def heading(self) -> str:
        return self.title or self.say("site_title")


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
