#!/usr/bin/env python3
"""Times many quick calls of a wrapped program against xargs doing the same by hand, on two jobs.

Each call gets a folder and a written file, runs cp, has its result read, and loses its folder.
Sluice also records each call for --resume. Works in a temporary folder.
"""

from __future__ import annotations

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import arguments, header, positive, verdict

GOAL = 1.2
GROWTH = 10

MANIFEST = """\
name: calls
initialize:
  plugins:
    members: {method: Sweep, path: builtin, config: {product: {x: {from: 1, to: COUNT, step: 1}}}}
    model:
      method: Shell
      path: builtin
      config: {command: cp in.txt out.txt}
      process:
        write: {in.txt: "y = {{x}}\\n"}
        read: {file: out.txt, pattern: 'y = (?<y>\\d+)'}
tree: {children: {leaf: {pipeline: {compute: [members, model]}}}}
"""

BY_HAND = """\
set -e
mkdir "runs/$1"
cd "runs/$1"
echo "y = $1" >in.txt
cp in.txt out.txt
read -r _ _ y <out.txt
echo "$1 $y"
cd ../..
rm -r "runs/$1"
"""


def timed(command: list[str], folder: Path) -> tuple[float, str]:
    started = time.perf_counter()
    ended = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - started
    if ended.returncode != 0 or "warning" in ended.stderr:
        sys.exit(f"{' '.join(command)} failed:\n{ended.stderr}")
    return seconds, ended.stdout


def check(side: str, pairs: list[tuple[int, int]], count: int) -> None:
    if sorted(pairs) != [(x, x) for x in range(1, count + 1)]:
        sys.exit(f"{side} gave wrong results")


def with_xargs(folder: Path, count: int) -> float:
    (folder / "runs").mkdir(exist_ok=True)
    (folder / "call.sh").write_text(BY_HAND)
    seconds, out = timed(["sh", "-c", f"seq {count} | xargs -P2 -n1 sh call.sh"], folder)
    check("xargs", [(int(x), int(y)) for x, y in map(str.split, out.splitlines())], count)
    return seconds


def with_sluice(sluice: str, folder: Path, count: int) -> float:
    shutil.rmtree(folder / ".sluice", ignore_errors=True)
    (folder / "calls.yml").write_text(MANIFEST.replace("COUNT", str(count)))
    seconds, _ = timed([sluice, "run", "calls.yml", "--jobs", "2", "-o", "out.json"], folder)
    rows = json.loads((folder / "out.json").read_text())["tree"]["children"]["leaf"]["outputs"]
    check("Sluice", [(row["x"], row["y"]) for row in rows], count)
    return seconds


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--calls", type=positive, default=2000, help="how many (default 2000)")
    parser.add_argument("--no-scale", action="store_true", help="skip ten times the calls")
    options = parser.parse_args()
    sluice, count = options.sluice, options.calls
    with tempfile.TemporaryDirectory(prefix="sluice-benchmark-") as temporary:
        folder = Path(temporary)
        subprocess.run([sluice, "--version"], capture_output=True, check=True)  # Builds if it must.
        # The sides take turns, so that a machine whose speed drifts favours neither.
        turns = [(with_xargs(folder, count), with_sluice(sluice, folder, count))
                 for _ in range(options.runs)]
        theirs = statistics.median(turn[0] for turn in turns)
        ours = statistics.median(turn[1] for turn in turns)
        header("calls", "xargs", "Sluice", "ratio", "goal", "")
        print(f"| {count:,} | {theirs:.2f} s | {ours:.2f} s | {theirs / ours:.2f} times as fast"
              f" | {GOAL} | {verdict(theirs / ours >= GOAL)} |", flush=True)
        if not options.no_scale:
            many = with_sluice(sluice, folder, GROWTH * count)
            print(f"| {GROWTH * count:,} | | {many:.2f} s | {many / ours:.1f} times as long"
                  f" | {GROWTH} | {verdict(many <= GROWTH * ours)} |")


if __name__ == "__main__":
    main()
