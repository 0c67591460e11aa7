"""Reading a day-first CSV of 30 years of 5-minute rain, against DuckDB parsing the same file."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from aguacero.readers import read_file

ROWS = 3_000_000
REPEATS = 3


def write_sample(path: Path) -> float:
    rng = np.random.default_rng(0)
    depths = (rng.exponential(0.6, ROWS) * (rng.random(ROWS) < 0.05)).round(1)
    rows = pd.DataFrame({"time": pd.date_range("1990-01-01 00:05", periods=ROWS, freq="5min"), "rain_mm": depths})
    with duckdb.connect() as database:
        database.from_df(rows).select("strftime(time, '%d/%m/%Y %H:%M') as time, rain_mm").write_csv(str(path))
    return float(depths.sum())


def with_duckdb(path: Path) -> float:
    with duckdb.connect() as database:
        cells = database.read_csv(str(path), all_varchar=True)
        table = cells.select("try_strptime(time, '%d/%m/%Y %H:%M') as time, try_cast(rain_mm as double) as rain_mm")
        return float(table.df()["rain_mm"].sum())


def with_aguacero(path: Path) -> float:
    (result,) = read_file(path)
    return float(result.values["value"].sum())


def cpu_seconds(read: Callable[[Path], float], path: Path, total_mm: float) -> float:
    start = time.process_time()
    found_mm = read(path)
    seconds = time.process_time() - start
    if abs(found_mm - total_mm) > 1e-3:
        raise SystemExit(f"{read.__name__} read {found_mm} mm of {total_mm}")
    return seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "P1.csv"
        total_mm = write_sample(path)
        runs = [[cpu_seconds(read, path, total_mm) for read in (with_duckdb, with_aguacero)] for _ in range(REPEATS)]
    theirs, ours = np.median(runs, axis=0)
    print(f"{ROWS:,} rows, median CPU seconds of {REPEATS}: DuckDB {theirs:.2f}, Aguacero {ours:.2f}")
    print(f"Ratio: {ours / theirs:.1f}")


if __name__ == "__main__":
    main()
