"""What it takes to make the same report again: the run, and the settings that differ from the defaults."""

import json
from collections.abc import Iterator
from typing import Any

from aguacero.project.settings import Settings
from aguacero.reports.blocks import Block, Column, Heading, Paragraph, Table
from aguacero.reports.site import Site


def blocks(site: Site, run: Any, settings: Settings | None) -> Iterator[Block]:
    """`run` is a row of `runs`. `settings` is None if the project has changed since, and they may not be the run's."""
    yield Heading(site.say("provenance"))
    yield Paragraph(site.say("run_facts", run=run.run_id, finished=run.finished_at, version=run.version))
    if settings is None:
        yield Paragraph(site.say("changed_since"))
    elif rows := list(_flattened(settings.model_dump(mode="json", exclude_defaults=True, exclude={"title", "notice"}))):
        yield Table(
            [Column(site.say("setting"), "text"), Column(site.say("setting_value"), "prose")],
            rows,
            hint=site.say("other_settings"),
        )
    else:
        yield Paragraph(site.say("default_settings"))


def _flattened(table: dict[str, Any], prefix: str = "") -> Iterator[list[str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield [prefix + key, json.dumps(value, ensure_ascii=False)]
