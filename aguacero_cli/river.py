"""Commands for one file of gaugings."""

from collections.abc import Callable

COMMANDS: tuple[Callable[..., None], ...] = ()
