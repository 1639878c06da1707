#!/usr/bin/env python3
"""Times POST /v1/run against IF's if-api: 200 rows through one builtin, one request at a time.

Both servers are warmed up first, and must give the same rows. Needs npm. Works in a temporary
folder.
"""

from __future__ import annotations

import json
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from servers import Server, post, running
from timing import arguments

IF_PACKAGE = "@grnsft/if@1.1.0"
GOAL = 3
ROWS = 200
TURNS = 5

INPUTS: list[dict[str, object]] = [
    {"timestamp": f"2024-01-01T{n // 60:02}:{n % 60:02}:00Z", "duration": 60,
     "cpu/energy": n / 8, "memory/energy": n % 7 / 4} for n in range(ROWS)]
OUTPUTS: list[dict[str, object]] = [
    {**row, "energy": n / 8 + n % 7 / 4} for n, row in enumerate(INPUTS)]
BODY = json.dumps({
    "name": "serve",
    "initialize": {"plugins": {"add": {"method": "Sum", "path": "builtin", "config": {
        "input-parameters": ["cpu/energy", "memory/energy"], "output-parameter": "energy"}}}},
    "tree": {"children": {"leaf": {"pipeline": {"compute": ["add"]}, "inputs": INPUTS}}},
}).encode()


def if_api(folder: Path) -> str:
    command = folder / "node_modules" / ".bin" / "if-api"
    if not command.exists():
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["npm", "install", "--silent", "--ignore-scripts",
                        "--prefix", str(folder), IF_PACKAGE], check=True)
    return str(command.absolute())


def turn(server: Server, seconds: float) -> list[float]:
    """Returns the milliseconds of each request. Checking its answer is not timed."""
    times: list[float] = []
    deadline = time.perf_counter() + seconds
    with closing(server.connect()) as connection:
        while not times or time.perf_counter() < deadline:
            started = time.perf_counter()
            status, answer = post(connection, "/v1/run", "application/json", BODY)
            times.append((time.perf_counter() - started) * 1000)
            leaf = json.loads(answer)["tree"]["children"]["leaf"] if status == 200 else {}
            if leaf.get("outputs") != OUTPUTS:
                sys.exit(f"{server.process.args!r} gave a wrong answer: {answer[:500]!r}")
    return times


def main() -> None:
    parser = arguments(__doc__, repeats=False)
    parser.add_argument("--seconds", type=float, default=10,
                        help="timed for each side, after as many to warm up (default 10)")
    parser.add_argument("--if-folder", type=Path, help="where IF is, or is to be, installed")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with running([options.sluice, "serve"], folder) as ours, \
                running([if_api(options.if_folder or folder / "if")], folder) as theirs:
            sides: list[tuple[Server, list[float]]] = [(ours, []), (theirs, [])]
            cold = [statistics.median(turn(server, options.seconds)[:100]) for server, _ in sides]
            for _ in range(TURNS):
                for server, times in sides:
                    times += turn(server, options.seconds / TURNS)
    sluice, other = (statistics.median(times) for _, times in sides)
    print(f"first 100 requests, median: Sluice {cold[0]:.2f} ms, if-api {cold[1]:.2f} ms")
    print(f"warm, median: Sluice {sluice:.2f} ms, if-api {other:.2f} ms, {other / sluice:.1f}x"
          f" (goal {GOAL}x: {'met' if other / sluice >= GOAL else 'MISSED'})")


if __name__ == "__main__":
    main()
