"""What the studies share: the real records, a CPU clock, and other packages in environments of their own."""

import subprocess
import sys
import time
import venv
from collections.abc import Callable
from pathlib import Path

CHECKOUT = Path(__file__).parent.parent


def records(path: str) -> Path:
    """A file or folder of the real records, which are kept beside the checkout."""
    return (CHECKOUT.parent / "shared" / "records" / path).resolve(strict=True)


def cpu_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few tries, counting every thread of this process."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def run_peer(requirement: str, script: str, *arguments: object) -> str:
    """What a script prints in an environment that holds only this package, installed on first use."""
    home = CHECKOUT / ".bench" / requirement.partition("=")[0]
    python = home / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not (home / "ready").exists():
        venv.create(home, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "uv"], check=True)
        subprocess.run([python, "-m", "uv", "pip", "install", "--quiet", "--compile-bytecode", requirement], check=True)
        (home / "ready").touch()
    done = subprocess.run(
        [python, "-I", "-c", script, *map(str, arguments)], stdout=subprocess.PIPE, text=True, check=True
    )
    return done.stdout
