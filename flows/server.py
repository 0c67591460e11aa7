"""A real Prefect server on loopback, for as long as one run needs it."""

import os
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from aguacero.errors import AguaceroError
from data_lake.lock import exclusive
from tasks.engine.progress import listener

HOST = "127.0.0.1"
START_TIMEOUT_S = 300
STOP_TIMEOUT_S = 20


@dataclass(frozen=True)
class LocalServer:
    api_url: str
    process: subprocess.Popen[bytes]
    log_file: Path

    def wait_until_ready(self) -> None:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + START_TIMEOUT_S
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                direct.open(f"{self.api_url}/health", timeout=5).close()
            except OSError:
                time.sleep(0.1)
            else:
                return
        raise AguaceroError(
            f"The Prefect server did not start; see {self.log_file}. 'aguacero run --no-prefect' needs none."
        )


@contextmanager
def local_server(home: Path) -> Iterator[LocalServer]:
    """Start a server whose state lives in `home`. It is not ready yet, so that callers can work meanwhile."""
    # Two first starts on one home would race on its migrations.
    with exclusive(home, lambda: listener.get().begin("Waiting for another run")):
        port, log_file = _free_port(), home / "server.log"
        api_url = f"http://{HOST}:{port}/api"
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
        environment |= {
            "PREFECT_HOME": str(home),
            "PREFECT_SERVER_API_HOST": HOST,
            "PREFECT_SERVER_UI_ENABLED": "false",
        }
        with log_file.open("wb") as log:
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", "flows.server_process", str(port)],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                env=environment,
                cwd=home,
            )
        try:
            yield LocalServer(api_url, process, log_file)
        finally:
            try:
                process.communicate(timeout=STOP_TIMEOUT_S)  # Closes its input, which is the signal to stop.
            except (subprocess.TimeoutExpired, KeyboardInterrupt):
                process.kill()
                process.wait()


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return int(probe.getsockname()[1])
