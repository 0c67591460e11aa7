"""Commands for IDF tables."""

from collections.abc import Callable

COMMANDS: tuple[Callable[..., None], ...] = ()
