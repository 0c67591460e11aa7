"""Commands for one file of annual maxima."""

from collections.abc import Callable

COMMANDS: tuple[Callable[..., None], ...] = ()
