"""Asking a layout directly for what a file's result does not carry."""

import pytest

from aguacero.project.settings import Settings
from aguacero.readers.dispatch import agency_layouts
from aguacero.readers.questions import OpenQuestionError
from aguacero.readers.reading import Reading
from aguacero.readers.source import Source
from tests.support import FIXTURES


def fixture(name):
    return (FIXTURES / "layouts" / name).read_text("utf-8")


def layouts_of(source):
    return [layout for layout in agency_layouts() if layout.recognises(source)]


def reading_of(content, **hints):
    source = Source("P1.csv", content.encode() if isinstance(content, str) else content, Settings(files=[hints]))
    (layout,) = layouts_of(source)
    layout.read(source, reading := Reading(source))
    return reading


def unused(content, **hints):
    return " ".join(note.text("en") for note in reading_of(content, **hints).unused)


def answers(content, **hints):
    """The `[[files]]` keys of each answer, once the question has been put in both languages."""
    with pytest.raises(OpenQuestionError) as raised:
        reading_of(content, **hints)
    question = raised.value.question
    for note in [question.text, *(answer.label for answer in question.answers)]:
        assert note.text("es") != note.text("en")
    return [dict(answer.entries[0]) for answer in question.answers]


def depths(result):
    assert result.status == "read", result.message
    return pytest.approx(result.values["value"].tolist())


def covered_h(result):
    """The hours of which the rain is known, listed or implied dry."""
    return (result.record["end_time"] - result.record["start_time"]).sum().total_seconds() / 3600
