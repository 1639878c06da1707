#!/usr/bin/env python3
"""Times `sluice pipe` against DuckDB's own SQL: converting Parquet, and an as-of lookup.

Needs duckdb in the interpreter that runs it. Works in a temporary folder.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from timing import Side, Timer, arguments, header

ROWS = 1_000_000

MANIFEST = """\
initialize:
  plugins:
    same: {method: Formula, path: builtin, config: {formulas: {duration: '60'}}}
    grid:
      method: CSVLookup
      path: builtin
      config: {filepath: grid.csv, query: {zone: zone}, as-of: {since: timestamp}, output: grams}
tree:
  children:
    copy: {pipeline: {compute: [same]}}
    join: {pipeline: {compute: [grid]}}
"""

TIME = "strftime(timestamp '2020-01-01' + to_seconds({}), '%Y-%m-%dT%H:%M:%SZ')"
INPUTS = {
    "in.parquet": f"""select timestamptz '2024-01-01 00:00:00Z' + to_seconds(i) as timestamp,
        60 as duration, 'host-' || i % 100 as host, (i % 997) / 8 as cpu, (i % 89) / 4 as memory
        from range({ROWS}) t(i)""",
    "grid.csv": f"""select 'zone-' || i % 10 as zone, {TIME.format('i // 10 * 3600')} as since,
        hash(i) % 700 as grams from range(100000) t(i)""",
    "series.csv": f"""select {TIME.format('hash(i) % 36000000')} as timestamp,
        'zone-' || i % 10 as zone, i as id from range({ROWS}) t(i)""",
}
EVERY_CELL = "epoch(timestamp), duration::bigint, host, cpu::double, memory::double"
JOIN = """select s.*, grams from 'series.csv' s
    asof join 'grid.csv' g on s.zone = g.zone and s.timestamp >= g.since"""


@dataclass(frozen=True)
class Race:
    """The answers agree if these `compared` columns do."""

    node: str
    source: str
    target: str
    query: str
    compared: str


RACES = {
    "Parquet to CSV": Race("copy", "in.parquet", "out.csv", "from 'in.parquet'", EVERY_CELL),
    "CSV to Parquet": Race("copy", "out.csv", "out.parquet", "from 'out.csv'", EVERY_CELL),
    "as-of in 100,000 lines": Race("join", "series.csv", "joined.csv", JOIN, "id, grams"),
}


def duckdb(sql: str) -> tuple[str, ...]:
    script = "import duckdb, sys; print(duckdb.execute(sys.argv[1]).fetchall())"
    return (sys.executable, "-c", script, f"set timezone = 'UTC'; {sql}")


def run(timer: Timer, sluice: str, name: str, race: Race) -> None:
    ours = Side((sluice, "pipe", "m.yml", "--node", race.node, "-i", race.source,
                 "-o", race.target), race.target)
    theirs = Side(duckdb(f"copy ({race.query}) to 'peer-{race.target}'"), f"peer-{race.target}")
    peer, measure = timer.medians(theirs, ours)
    digests = {
        subprocess.check_output(
            duckdb(f"select count(*), sum(hash({race.compared})) from '{side.output}'"),
            cwd=timer.folder)
        for side in (ours, theirs)}
    if len(digests) > 1:
        sys.exit(f"{name}: the answers differ")
    print(f"| {name} | {peer} | {measure} | {peer.seconds / measure.seconds:.2f} |", flush=True)


def main() -> None:
    parser = arguments(__doc__)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="sluice-benchmark-") as temporary:
        timer = Timer(Path(temporary), options.runs)
        sluice = options.sluice
        timer.warm_up(sluice)
        (timer.folder / "m.yml").write_text(MANIFEST)
        for file, query in INPUTS.items():
            timer.once(Side(duckdb(f"copy ({query}) to '{file}'"), file))
        header(f"{ROWS:,} rows", "DuckDB", "Sluice", "times as fast")
        for name, race in RACES.items():
            run(timer, sluice, name, race)


if __name__ == "__main__":
    main()
