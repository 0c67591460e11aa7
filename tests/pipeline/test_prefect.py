"""Runs on a real Prefect server."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
import urllib.request
from contextlib import closing, suppress

import psutil
import pytest

from data_lake.manifest import latest_manifest
from flows.server import local_server
from tests.support import CHECKOUT, QUICK, Workbench, cli_process, command, daily_rain

pytestmark = pytest.mark.slow


def network(root, settings=QUICK):
    bench = Workbench(root, settings)
    for number in range(4):
        bench.drop(f"P{number}.csv", daily_rain(11) * (1 + number / 10) + daily_rain(11, seed=number + 1) / 4)
    return bench


def tables(bench):
    return {
        (part.table, part.station_id, part.sha256)
        for part in latest_manifest(bench.root / "lake").parts
        if part.table != "runs"
    }


def post(api_url, path, body):
    request = urllib.request.Request(api_url + path, json.dumps(body).encode(), {"Content-Type": "application/json"})
    with urllib.request.urlopen(request) as response:
        return json.load(response)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("prefect")
    with local_server(home) as running:
        running.wait_until_ready()
        yield os.environ | {"PREFECT_API_URL": running.api_url, "PREFECT_HOME": str(home)}


def test_prefect_with_a_pool_gives_the_same_bytes_as_one_plain_process_and_says_little(tmp_path):
    plain, orchestrated = (
        network(tmp_path / "a"),
        network(tmp_path / "b", QUICK.replace("workers = 1", "workers = 2")),
    )
    plain.run()
    ended = cli_process("run", "-p", orchestrated.root)
    assert (ended.status, ended.err, len(ended.out.splitlines())) == (0, "", 2)
    assert tables(orchestrated) == tables(plain)
    with closing(sqlite3.connect(orchestrated.root / ".prefect" / "prefect.db")) as history:
        recorded = dict(history.execute("SELECT name, state_type FROM task_run"))
    assert len(recorded) == len(list((orchestrated.root / "lake" / "jobs").rglob("*.json")))
    assert (recorded["idf P3"], set(recorded.values())) == ("COMPLETED", {"COMPLETED"})
    assert "prefect.task_runs" in next((orchestrated.root / "logs").iterdir()).read_text()


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("stop", [signal.SIGTERM, 9])
def test_a_run_that_is_stopped_leaves_no_process_and_the_next_one_finishes(tmp_path, stop):
    bench = network(tmp_path, QUICK.replace("workers = 1", "workers = 2"))
    with subprocess.Popen(command("run", "-p", bench.root), stderr=subprocess.PIPE, text=True) as run:
        while not any((bench.root / "lake" / "jobs").rglob("*.json")):
            assert run.poll() is None
            time.sleep(0.1)
        children = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(stop)
        assert "Traceback" not in run.communicate(timeout=60)[1]
    assert len(children) >= 3
    for child in psutil.wait_procs(children, timeout=20)[1]:
        with suppress(psutil.NoSuchProcess):
            assert child.status() == psutil.STATUS_ZOMBIE
    bench.run()
    assert bench.value("SELECT count(DISTINCT station_id) FROM idf") == 4


def test_the_server_that_prefect_api_url_names_is_used(server, bench):
    bench.drop("A{1}.csv", daily_rain(1))
    bench.drop("bad.csv", "?")
    assert cli_process("run", "-p", bench.root, env=server).status == 3
    assert not (bench.root / ".prefect").exists()
    assert "validate-rain A(1)" in {run["name"] for run in post(server["PREFECT_API_URL"], "/task_runs/filter", {})}


def test_a_server_that_does_not_answer_is_a_clear_error(tmp_path):
    with local_server(tmp_path / "home") as stopped:
        pass
    bench = Workbench(tmp_path / "project")
    ended = cli_process(
        "run", "-p", bench.root, env=os.environ | {"PREFECT_API_URL": stopped.api_url, "PREFECT_HOME": str(tmp_path)}
    )
    assert (ended.status, "No Prefect server answers" in ended.err, "Traceback" in ended.err) == (1, True, False)


def test_the_deployments_of_prefect_yaml_are_scheduled_and_a_worker_runs_them(server, bench):
    api_url, environment = server["PREFECT_API_URL"], server | {"AGUACERO_PROJECT": str(bench.root)}

    def prefect(*arguments):
        subprocess.run(
            [sys.executable, "-m", "prefect", *arguments], env=environment, cwd=bench.root, check=True, timeout=300
        )

    bench.drop("A.csv", daily_rain(11))
    bench.write("prefect.yaml", (CHECKOUT / "prefect.yaml").read_text())
    worker = ("worker", "start", "--pool", "aguacero", "--type", "process", "--install-policy", "never", "--run-once")
    prefect(*worker)
    prefect("--no-prompt", "deploy", "--all")
    deployments = {one["name"]: one for one in post(api_url, "/deployments/filter", {})}
    assert {name: len(one["schedules"]) for name, one in deployments.items()} == {"records": 1, "design": 1}
    post(api_url, f"/deployments/{deployments['records']['id']}/create_flow_run", {"state": {"type": "SCHEDULED"}})
    prefect(*worker)
    assert bench.value("SELECT count(*) FROM rain_daily") == len(daily_rain(11))
    assert "design products lag" in bench.cli("status").out
