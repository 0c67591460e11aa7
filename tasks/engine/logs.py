"""Everything that any library says goes to the run's log file, and nothing to the terminal."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

OWN_LOGGERS = ("aguacero", "aguacero_cli", "data_lake", "expectations", "flows", "tasks")
LOGS_KEPT = 200


def attach(path: Path) -> logging.Handler:
    handler = logging.FileHandler(path, encoding="utf-8", delay=True, errors="backslashreplace")
    handler.setFormatter(logging.Formatter("%(asctime)s %(process)d %(levelname)s %(name)s: %(message)s"))
    logging.getLogger().addHandler(handler)
    logging.captureWarnings(True)
    for name in OWN_LOGGERS:
        logging.getLogger(name).setLevel(logging.INFO)
    return handler


@contextmanager
def logging_to(folder: Path) -> Iterator[Path]:
    """Log to a new file in the folder, unless a caller is logging there already."""
    for existing in logging.getLogger().handlers:
        if isinstance(existing, logging.FileHandler) and Path(existing.baseFilename).parent == folder:
            yield Path(existing.baseFilename)
            return
    folder.mkdir(parents=True, exist_ok=True)
    for old in sorted(folder.glob("run-*.log"))[:-LOGS_KEPT]:
        old.unlink(missing_ok=True)
    path = folder / f"run-{datetime.now():%Y%m%d-%H%M%S}.log"
    handler = attach(path)
    try:
        yield path
    finally:
        logging.captureWarnings(False)
        logging.getLogger().removeHandler(handler)
        handler.close()
