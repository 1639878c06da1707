#!/usr/bin/env python3
"""Times Sluice against the Impact Framework, each as a whole process, and prints the ratios.

With --against, the other side is an earlier Sluice, and no workload may take a tenth longer.
Needs npm, and PyYAML in the interpreter that runs it. Works in a temporary folder.
"""

from __future__ import annotations

import argparse
import math
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import workloads
from timing import Side, Timer, arguments, full_path, header, verdict

IF_PACKAGE = "@grnsft/if@1.1.0"
CARBON = re.compile(rb"[ -]+carbon: (-?\d[-+.\deE]*)")
MAX_GROWTH_PER_ROW = 1.2
MAX_SLOWDOWN = 1.1


@dataclass(frozen=True)
class Race:
    """One workload. The goal is the least ratio of the other side's time to Sluice's."""

    make: Callable[[Path], None]
    goal: float
    their_manifest: str
    flags: list[str] = field(default_factory=list)
    max_memory_ratio: float = math.inf
    our_manifest: str = ""


RACES = {
    "hello": Race(workloads.hello, 4.9, "hello"),
    "wide": Race(workloads.wide, 1.6, "wide", ["--jobs", "2"]),
    "warm": Race(workloads.wide, 8, "wide", ["--warm", "--jobs", "2"], our_manifest="wide"),
    "workers": Race(workloads.wide, 32, "wide"),
    "bulk": Race(lambda folder: workloads.bulk(folder, "bulk", 10, 10_000), 20, "bulk", [], 0.5),
    "sync": Race(workloads.sync, 40, "sync"),
}

# Components, and rows in each. The first is the yardstick of the others.
SCALES = {"bulk": (10, 10_000), "bulk-times-ten": (10, 100_000), "many": (5_000, 50)}


class Bench(Timer):
    def __init__(self, folder: Path, options: argparse.Namespace) -> None:
        super().__init__(folder, options.runs)
        self.sluice = options.sluice
        self.if_folder: Path = options.if_folder or folder.parent / "if"
        self.against: str | None = options.against

    def figures(self, name: str) -> Iterator[float]:
        """Goes a line at a time, since a child's peak memory starts from this process's."""
        with (self.folder / name).open("rb") as lines:
            yield from (float(found[1]) for found in map(CARBON.match, lines) if found)

    def if_run(self) -> str:
        command = self.if_folder / "node_modules" / ".bin" / "if-run"
        if not command.exists():
            self.if_folder.mkdir(parents=True, exist_ok=True)
            subprocess.run(["npm", "install", "--silent", "--ignore-scripts",
                            "--prefix", str(self.if_folder), IF_PACKAGE], check=True)
        return str(command)

    def race(self, name: str, race: Race) -> str:
        race.make(self.folder)
        theirs_file = f"theirs-{race.their_manifest}.yaml"
        manifest = f"{race.our_manifest or name}.yml"
        if self.against:
            other = (self.against, "run", manifest, "-o", theirs_file, *race.flags)
            race = replace(race, goal=round(1 / MAX_SLOWDOWN, 2), max_memory_ratio=math.inf)
        else:
            other = (self.if_run(), "-m", f"{race.their_manifest}.yml", "-o", theirs_file)
        command = (self.sluice, "run", manifest, "-o", "ours.yaml", *race.flags)
        theirs, ours = self.medians(Side(other, theirs_file), Side(command, "ours.yaml"))
        expected, found = list(self.figures(theirs_file)), list(self.figures("ours.yaml"))
        if not expected or len(expected) != len(found) or not all(
                math.isclose(a, b, rel_tol=1e-9) for a, b in zip(expected, found)):
            sys.exit(f"{name}: the figures differ ({len(expected)} and {len(found)} values)")
        ratio = theirs.seconds / ours.seconds
        met = ratio >= race.goal and ours.mebibytes <= theirs.mebibytes * race.max_memory_ratio
        return f"| {name} | {theirs} | {ours} | {ratio:.3g} | {race.goal} | {verdict(met)} |"

    def scale(self) -> None:
        print()
        header("1 GiB heap", "rows", "Sluice", "per row", "against bulk", "goal", "")
        yardstick = 0.0
        for name, (components, rows_each) in SCALES.items():
            workloads.bulk(self.folder, name, components, rows_each)
            command = (self.sluice, "run", f"{name}.yml", "-o", "ours.yaml")
            [ours] = self.medians(Side(command, "ours.yaml", "-Xmx1g"))
            rows = components * rows_each
            if sum(1 for _ in self.figures("ours.yaml")) != rows:
                sys.exit(f"{name}: the result does not have {rows} rows")
            per_row = ours.seconds / rows
            yardstick = yardstick or per_row
            growth = per_row / yardstick
            print(f"| {name} | {rows:,} | {ours}"
                  f" | {per_row * 1e6:.1f} µs | {growth:.2f} | {MAX_GROWTH_PER_ROW}"
                  f" | {verdict(growth <= MAX_GROWTH_PER_ROW)} |", flush=True)


def main() -> None:
    known = [*RACES, "scale"]
    parser = arguments(__doc__)
    parser.add_argument("workloads", nargs="*", help=f"any of {', '.join(known)}; all by default")
    parser.add_argument("--if-folder", type=Path, help="install IF here, and keep it")
    parser.add_argument("--against", type=full_path, help="an earlier Sluice's launcher")
    options = parser.parse_args()
    chosen = options.workloads or known
    if not set(chosen) <= set(known):
        parser.error(f"give workloads from {', '.join(known)}")
    with tempfile.TemporaryDirectory(prefix="sluice-benchmark-") as temporary:
        folder = Path(temporary, "work")
        folder.mkdir()
        bench = Bench(folder, options)
        for launcher in filter(None, (bench.sluice, bench.against)):
            bench.warm_up(launcher)
        peer = "earlier" if bench.against else "IF"
        header("workload", peer, "Sluice", "times as fast", "goal", "")
        for name in chosen:
            if name in RACES:
                print(bench.race(name, RACES[name]), flush=True)
        if "scale" in chosen:
            bench.scale()


if __name__ == "__main__":
    main()
