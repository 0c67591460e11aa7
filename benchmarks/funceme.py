"""A real state network as delivered, with no settings: FUNCEME's 467 daily files, checked against their known sums.

Name a new folder to keep the project there. It takes half an hour of CPU time.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import duckdb

from benchmarks.national import cost_of
from benchmarks.peers import records

FORTALEZA = "-3.80,-38.55"


def run_network(root: Path) -> bool:
    """Whether every check passed."""
    expected = json.loads(records("br-funceme/expected.json").read_text("utf-8"))
    _aguacero("init", root)
    shutil.copyfile(records("br-funceme/postos.zip"), root / "inbox" / "postos.zip")
    try:
        print(f"{root}: {cost_of('run', '-p', root)}")
    except SystemExit:
        print(_aguacero("status", "-p", root))
        raise
    results = list(checks(root, expected))
    for name, found, wanted in results:
        print(f"  {name}: {found}" + ("" if found == wanted else f"  WRONG, expected {wanted}"))
    print(_aguacero("storm", "-p", root, "--at", FORTALEZA, "--duration", "24h", "--return-period", 100))
    return all(found == wanted for _, found, wanted in results)


def checks(root: Path, expected: Mapping[str, Any]) -> Iterator[tuple[str, object, object]]:
    """What is checked, what was found, and what it should be."""
    whole, city = expected["all"], expected["fortaleza"]
    totals = "SELECT count(DISTINCT station_id), count(*), round(sum(depth_mm), 1) FROM rain"
    questions = {
        "Files": ("SELECT count(*) FROM files", (expected["files"],)),
        "Refused files": ("SELECT count(*) FROM files WHERE status = 'refused'", (0,)),
        "Stations, values, mm": (totals, (whole["stations_with_values"], whole["values"], whole["sum_mm"])),
        "The same around Fortaleza": (
            f"{totals} WHERE station_id IN (SELECT unnest({city['stations']}))",
            (len(city["stations"]), city["values"], city["sum_mm"]),
        ),
        "Stations without a place": (
            "SELECT count(*) FROM stations WHERE latitude ISNULL",
            (whole["stations_at_0_0"],),
        ),
        "Status of the run": ("SELECT status FROM runs ORDER BY run_id DESC", ("ok",)),
        "Any design table": ("SELECT count(*) > 0 FROM idf", (True,)),
        "Stations with a design table and no storm": (
            "SELECT count(DISTINCT station_id) FROM idf WHERE station_id NOT IN (SELECT site_id FROM design_storms)",
            (0,),
        ),
        "Any isohyet": ("SELECT count(*) > 0 FROM isohyets", (True,)),
    }
    with duckdb.connect(root / "warehouse.duckdb", read_only=True) as warehouse:
        for name, (sql, wanted) in questions.items():
            yield name, warehouse.sql(sql).fetchall()[0], wanted
    site = root / "published"
    yield "Station pages", len(list(site.glob("stations/*.html"))), whole["stations_with_values"]
    yield "The regional page has the map", 'id="storm-picker"' in (site / "index.html").read_text("utf-8"), True


def _aguacero(*arguments: object) -> str:
    command = [sys.executable, "-m", "aguacero_cli", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def main(folder: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as temporary:
        if not run_network(Path(folder or temporary).absolute()):
            raise SystemExit("The run is not as expected.")


if __name__ == "__main__":
    main(*sys.argv[1:])
