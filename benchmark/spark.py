#!/usr/bin/env python3
"""Measures what Spark adds to a run: at start-up, for each component, and for each row.

Times whole processes on three manifests of one builtin, so that nearly all that is timed is
overhead. Checks that every master gives the tree of a plain run. Works in a temporary folder.
"""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import arguments, header

MASTERS = ["local[2]", "local-cluster[2,1,1024]"]
COMPONENTS = 10_000
ROWS = 500_000
LONG_COMPONENTS = 100

# Components, and rows in each.
SHAPES = {
    "one": (1, 1),
    "wide": (COMPONENTS, 1),
    "long": (LONG_COMPONENTS, ROWS // LONG_COMPONENTS),
}


def manifest(components: int, rows: int) -> dict[str, object]:
    inputs = [{"timestamp": 60 * row, "duration": 60, "energy": row / 7} for row in range(rows)]
    config = {"input-parameter": "energy", "coefficient": 200, "output-parameter": "carbon"}
    return {
        "name": "spark",
        "initialize": {"plugins": {"carbon": {"method": "Coefficient", "config": config}}},
        "tree": {
            "pipeline": {"compute": ["carbon"]},
            "children": {f"c{n}": {"inputs": inputs} for n in range(components)},
        },
    }


def run(sluice: Path, file: Path, master: str) -> tuple[float, bytes]:
    """Returns the seconds that a run took, and the tree of its result."""
    result = file.with_name("result.yaml")
    flags = ["--master", master] if master else []
    started = time.perf_counter()
    ended = subprocess.run([sluice, "run", file, "-o", result, *flags], capture_output=True)
    seconds = time.perf_counter() - started
    if ended.returncode != 0:
        sys.exit(f"{file.name} failed on {master or 'this machine'}:\n{ended.stderr.decode()}")
    text = result.read_bytes()
    return seconds, text[text.index(b"\ntree:\n"):]


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("masters", nargs="*", default=MASTERS, metavar="MASTER")
    options = parser.parse_args()
    sluice = Path(options.sluice)

    with tempfile.TemporaryDirectory() as folder:
        files = {name: Path(folder, f"{name}.json") for name in SHAPES}
        for name, shape in SHAPES.items():
            files[name].write_text(json.dumps(manifest(*shape)))
        for master in ("local[1]", ""):  # The first use of each may build.
            run(sluice, files["one"], master)

        print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}, runs: {options.runs}\n")
        header("master", "start-up", "a component", "a row")
        trees: dict[str, bytes] = {}
        for master in ["", *options.masters]:
            seconds = {}
            for name, file in files.items():
                runs = [run(sluice, file, master) for _ in range(options.runs)]
                if any(trees.setdefault(name, tree) != tree for _, tree in runs):
                    sys.exit(f"{master} gave another tree for {file.name}")
                seconds[name] = statistics.median(taken for taken, _ in runs)
            component = (seconds["wide"] - seconds["one"]) / COMPONENTS
            row = (seconds["long"] - seconds["one"]) / ROWS
            label = f"`{master}`" if master else "none"
            print(
                f"| {label} | {seconds['one']:.1f} s | {component * 1e3:.2f} ms "
                f"| {row * 1e6:.0f} µs |",
                flush=True,
            )


if __name__ == "__main__":
    main()
