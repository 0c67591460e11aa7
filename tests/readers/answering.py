"""Answering a refusal as a user does: by pasting one of the alternatives that it prints."""

import tomllib

from tests.support import read


def alternatives(result):
    """The `[[files]]` entries of each alternative, parsed from the printed message."""
    assert result.status == "refused", result.plan_in_words()
    return [tomllib.loads(lines)["files"] for lines in result.message.split("\n\n")[1:]]


def readings(content, name="P1.csv", given=(), depth=3):
    """What the file gives unaided, or else with each alternative and those of the questions that follow it."""
    result = read(content, name, files=list(given))
    if result.question is None:
        yield result
    elif depth:
        for entries in alternatives(result):
            yield from readings(content, name, [*given, *entries], depth - 1)


def answered(content, name="P1.csv", **keys):
    """The reading under the first alternative that has these keys."""
    (entries, *_) = [own for own in alternatives(read(content, name)) if keys.items() <= own[-1].items()]
    return read(content, name, files=entries)


def by_station(result, variable=None):
    """The count and the sum of each station's values."""
    assert result.status == "read", result.message
    values = result.values if variable is None else result.values[result.values["variable"] == variable]
    return {station: (len(own), round(own.sum(), 4)) for station, own in values.groupby("station_id")["value"]}


def unused_in(result):
    return " ".join(note.text("en") for note in result.unused)
