"""A run's progress, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress
from rich.console import Console

from tasks.engine.progress import Progress, listener


class _Bar(Progress):
    def __init__(self, bar: progress.Progress) -> None:
        self._bar = bar
        self._task = bar.add_task("Starting", total=None)

    def begin(self, activity: str, steps: int | None = None) -> None:
        if steps != 0:
            self._bar.remove_task(self._task)
            self._task = self._bar.add_task(activity, total=steps)

    def advance(self) -> None:
        self._bar.advance(self._task)


@contextmanager
def progress_bar() -> Iterator[None]:
    """Nothing is drawn where standard error is not a terminal."""
    columns = (progress.TextColumn("{task.description:<32}"), progress.BarColumn(), progress.TaskProgressColumn())
    console = Console(stderr=True)
    with progress.Progress(*columns, console=console, transient=True, disable=not sys.stderr.isatty()) as bar:
        token = listener.set(_Bar(bar))
        try:
            yield
        finally:
            listener.reset(token)
