"""What a file leaves open, as data: the question, its possible answers, and what each answer would give."""

from collections.abc import Mapping
from dataclasses import dataclass

from aguacero.errors import UnreadableFileError
from aguacero.notes import Note

Entry = Mapping[str, object]
"""The keys of one `[[files]]` entry, without `match`."""


@dataclass(frozen=True)
class Answer:
    """One way to read the file, and the `[[files]]` entries that ask for it."""

    label: Note
    entries: tuple[Entry, ...]
    preview: tuple[Note, ...] = ()
    """What the file gives with this answer; filled in once the answer has been tried."""


def answer(label: Note, **entry: object) -> Answer:
    return Answer(label, (entry,))


@dataclass(frozen=True)
class Question:
    text: Note
    answers: tuple[Answer, ...]
    """The likeliest first."""
    line: int | None = None
    sheet: str | None = None


class OpenQuestionError(UnreadableFileError):
    """A file that can be read in several ways. Each answer is tried before the question is shown."""

    def __init__(self, text: Note, *answers: Answer, line: int | None = None, sheet: str | None = None) -> None:
        super().__init__(text.text("en"), line)
        self.question = Question(text, answers, None if line is None else int(line), sheet)
