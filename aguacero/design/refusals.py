"""A design question that the records or the method cannot answer."""

from aguacero.errors import UsageError
from aguacero.notes import Note


class OutOfRangeError(UsageError):
    """A wrong call to a command, and a finding in a run; `note` says why in the reader's language."""

    def __init__(self, note: Note) -> None:
        super().__init__(note.text("en"))
        self.note = note
