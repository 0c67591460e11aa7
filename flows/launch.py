"""Running the flow from the command line: on the user's server, or on one of our own."""

import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from aguacero.errors import AguaceroError
from aguacero.project.folder import Folder
from flows.server import HOST, LocalServer, local_server
from tasks.engine.progress import listener
from tasks.engine.state import RunSummary

if TYPE_CHECKING:
    from prefect import State

HISTORY_TIMEOUT_S = 30


def run_flow(folder: Folder) -> RunSummary:
    """Prefect must not have been imported yet: it takes its settings from the environment, once."""
    listener.get().begin("Starting Prefect")
    with _server(folder) as own_server:
        from prefect.client.orchestration import get_client

        from flows.pipeline import update_all

        _log_to_file_only()
        if own_server:
            own_server.wait_until_ready()
        with get_client(sync_client=True) as client:
            if error := client.api_healthcheck():
                raise AguaceroError(
                    f"No Prefect server answers at PREFECT_API_URL ({error}). Start it, unset the variable, "
                    "or use 'aguacero run --no-prefect'."
                )
        state = update_all(str(folder.root), return_state=True)
        listener.get().begin("Stopping Prefect")
        _wait_for_history(state)
        return state.result()


@contextmanager
def _server(folder: Folder) -> Iterator[LocalServer | None]:
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    if os.environ.get("PREFECT_API_URL"):
        yield None
        return
    with local_server(folder.prefect_home) as server:
        no_proxy = ",".join(filter(None, [os.environ.get("no_proxy") or os.environ.get("NO_PROXY"), HOST]))
        os.environ.update(
            PREFECT_API_URL=server.api_url, PREFECT_HOME=str(folder.prefect_home), NO_PROXY=no_proxy, no_proxy=no_proxy
        )
        # Our server has no pages to show logs on, and an interrupted run would wait at exit to send it the last ones.
        os.environ["PREFECT_LOGGING_TO_API_ENABLED"] = "false"
        yield server


def _log_to_file_only() -> None:
    """Prefect's own set-up puts handlers for the terminal on several loggers."""
    files = [handler for handler in logging.getLogger().handlers if isinstance(handler, logging.FileHandler)]
    for name in ("", "prefect._internal"):
        logging.getLogger(name).handlers = list(files)


def _wait_for_history(state: "State[RunSummary]") -> None:
    """Task states travel as events, and a server stopped too soon would keep only some of them."""
    from prefect.client.orchestration import get_client
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    EventsWorker.drain_all(timeout=HISTORY_TIMEOUT_S)
    APILogWorker.drain_all(timeout=HISTORY_TIMEOUT_S)
    summary = state.result(raise_on_failure=False)
    ended = {
        "flow_runs": {"id": {"any_": [str(state.state_details.flow_run_id)]}},
        "task_runs": {"state": {"type": {"any_": ["COMPLETED", "FAILED"]}}},
    }
    deadline = time.monotonic() + HISTORY_TIMEOUT_S
    with get_client(sync_client=True) as client:
        while isinstance(summary, RunSummary) and time.monotonic() < deadline:
            if client.request("POST", "/task_runs/count", json=ended).json() >= summary.jobs:
                return
            time.sleep(0.2)
