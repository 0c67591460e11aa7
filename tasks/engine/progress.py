"""How a run tells whoever started it what it is doing."""

from contextvars import ContextVar


class Progress:
    """Listens and does nothing; the command line has a subclass that draws a bar."""

    def begin(self, activity: str, steps: int | None = None) -> None:
        pass

    def advance(self) -> None:
        pass


listener: ContextVar[Progress] = ContextVar("listener", default=Progress())  # noqa: B039
