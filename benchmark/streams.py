#!/usr/bin/env python3
"""Times a long CSV file through one step: Sluice against DuckDB, Miller and a lone script.

Needs duckdb and pandas in the interpreter that runs it, and mlr beside that or on PATH. From
conda-forge those are python-duckdb, pandas and miller. Works in a temporary folder.
"""

from __future__ import annotations

import csv
import importlib.util
import math
import random
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import zip_longest
from pathlib import Path

from timing import Side, Timer, arguments, header, verdict

ROWS = 1_000_000
MAX_MEBIBYTES = 200

# Ten times the rows may take ten times as long, in the same memory give or take a tenth.
LONGER = 10
MAX_MEMORY_GROWTH = 1.1

WORKER = """\
import sluice_plugin
sluice_plugin.serve(each=lambda row, config: {"energy": (row["cpu"] + row["memory"]) * 1.2})
"""

DUCKDB = """\
import duckdb
def energy(cpu: float, memory: float) -> float:
    return (cpu + memory) * 1.2
database = duckdb.connect()
database.create_function("energy", energy)
database.execute("COPY (SELECT *, energy(cpu, memory) AS energy FROM 'rows.csv') TO 'duckdb.csv'")
"""

SCRIPT = """\
import csv
with open("rows.csv", newline="") as source, open("script.csv", "w", newline="") as target:
    rows = csv.DictReader(source)
    out = csv.DictWriter(target, [*rows.fieldnames, "energy"])
    out.writeheader()
    for row in rows:
        row["energy"] = (float(row["cpu"]) + float(row["memory"])) * 1.2
        out.writerow(row)
"""

SHELL = "method: Shell, config: {command: python3 worker.py}, process: {protocol: worker%s}"
STEPS = {
    "send": SHELL % ", send: [cpu, memory]",
    "whole": SHELL % "",
    "formula": "method: Formula, config: {formulas: {energy: (cpu + memory) * 1.2}}",
}

MANIFEST = """\
name: streams
initialize:
  plugins:
    load: {path: builtin, method: CSVImport, config: {filepath: %s, output: '*'}}
    step: {path: builtin, %s}
tree:
  children:
    series:
      pipeline: {observe: [load], compute: [step]}
"""

PEERS = {
    "DuckDB": Side((sys.executable, "with_duckdb.py"), "duckdb.csv"),
    "script": Side((sys.executable, "script.py"), "script.csv"),
    "Miller": Side(("mlr", "--csv", "put", "$energy = ($cpu + $memory) * 1.2", "rows.csv"),
                   "miller.csv", prints=True),
}


@dataclass(frozen=True)
class Race:
    """The goal is the least ratio of the peer's time to Sluice's."""

    step: str
    peer: str
    goal: float
    max_mebibytes: float = math.inf


RACES = [
    Race("send", "DuckDB", 1.0, MAX_MEBIBYTES),
    Race("send", "script", 2.5),
    Race("whole", "script", 1.5),
    Race("formula", "Miller", 1.0, MAX_MEBIBYTES),
]


def write_rows(file: Path, count: int) -> None:
    draw = random.Random(0)
    start = datetime(2026, 1, 1)
    with file.open("w") as out:
        out.write("timestamp,duration,host,cpu,memory\n")
        out.writelines(
            f"{(start + timedelta(minutes=row)).isoformat()}Z,60,host-{row % 50:02},"
            f"{draw.uniform(0.1, 0.9):.4f},{draw.uniform(0.01, 0.09):.4f}\n"
            for row in range(count))


def sluice_side(timer: Timer, sluice: str, step: str, rows: str) -> Side:
    name = f"{step}-{Path(rows).stem}"
    (timer.folder / f"{name}.yml").write_text(MANIFEST % (rows, STEPS[step]))
    return Side((sluice, "run", f"{name}.yml", "-o", f"{name}.csv"), f"{name}.csv")


def answers(file: Path) -> Iterator[tuple[str, float]]:
    with file.open(newline="") as lines:
        rows = csv.reader(lines)
        names = next(rows)
        host, energy = names.index("host"), names.index("energy")
        yield from ((row[host], float(row[energy])) for row in rows)


def expected(file: Path) -> Iterator[tuple[str, float]]:
    with file.open(newline="") as lines:
        rows = csv.reader(lines)
        next(rows)
        yield from ((row[2], (float(row[3]) + float(row[4])) * 1.2) for row in rows)


def check(folder: Path, side: Side, rows: str) -> None:
    """Every side must give every row, in order, with the value that arithmetic gives."""
    for line, (found, wanted) in enumerate(
            zip_longest(answers(folder / side.output), expected(folder / rows)), 2):
        if not (found and wanted and found[0] == wanted[0]
                and math.isclose(found[1], wanted[1], rel_tol=1e-12)):
            sys.exit(f"{side.output}, line {line}: {found}, where {wanted} is right")


def race(timer: Timer, sluice: str) -> None:
    ours = {step: sluice_side(timer, sluice, step, "rows.csv") for step in STEPS}
    timer.medians(*PEERS.values(), *ours.values())
    for side in (*PEERS.values(), *ours.values()):
        check(timer.folder, side, "rows.csv")
    header("step", "peer", "its time", "Sluice", "times as fast", "goal", "")
    for entry in RACES:
        theirs, measure = timer.medians(PEERS[entry.peer], ours[entry.step])
        ratio = theirs.seconds / measure.seconds
        met = ratio >= entry.goal and measure.mebibytes < entry.max_mebibytes
        print(f"| {entry.step} | {entry.peer} | {theirs} | {measure} | {ratio:.2f}"
              f" | {entry.goal} | {verdict(met)} |", flush=True)


def scale(timer: Timer, sluice: str) -> None:
    write_rows(timer.folder / "longer.csv", LONGER * ROWS)
    print()
    header("step", f"{ROWS:,} rows", f"{LONGER * ROWS:,} rows", "time", "memory", "")
    for step in ("send", "formula"):
        side = sluice_side(timer, sluice, step, "longer.csv")
        short, long = timer.medians(sluice_side(timer, sluice, step, "rows.csv"), side)
        check(timer.folder, side, "longer.csv")
        (timer.folder / side.output).unlink()
        time, memory = long.seconds / short.seconds, long.mebibytes / short.mebibytes
        print(f"| {step} | {short} | {long} | {time:.1f} | {memory:.2f}"
              f" | {verdict(time <= LONGER and memory <= MAX_MEMORY_GROWTH)} |", flush=True)


def main() -> None:
    parts = {"race": race, "scale": scale}
    parser = arguments(__doc__)
    parser.add_argument("part", nargs="?", choices=parts, help="both by default")
    options = parser.parse_args()
    if options.part != "scale" and importlib.util.find_spec("pandas") is None:
        parser.error("install pandas; without it, DuckDB's function takes fifty times as long")
    with tempfile.TemporaryDirectory(prefix="sluice-benchmark-") as temporary:
        timer = Timer(Path(temporary), options.runs)
        sluice = options.sluice
        timer.warm_up(sluice)
        for name, text in {"worker": WORKER, "with_duckdb": DUCKDB, "script": SCRIPT}.items():
            (timer.folder / f"{name}.py").write_text(text)
        write_rows(timer.folder / "rows.csv", ROWS)
        for name in [options.part] if options.part else parts:
            parts[name](timer, sluice)


if __name__ == "__main__":
    main()
