"""Times commands as whole processes, taking turns, and prints tables of the figures."""

from __future__ import annotations

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

SLUICE = Path(__file__).resolve().parent.parent / "sluice"


@dataclass(frozen=True)
class Measure:
    """Memory is the peak resident size of the largest process."""

    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.mebibytes:.0f} MiB"


@dataclass(frozen=True)
class Side:
    """A command to time, and the file that it writes: itself, or by its stdout if `prints`."""

    command: tuple[str, ...]
    output: str
    java_options: str = ""
    prints: bool = False


class Timer:
    def __init__(self, folder: Path, runs: int) -> None:
        self.folder = folder
        self.runs = runs
        self.measured: dict[Side, Measure] = {}
        # The real interpreter comes first, since a version manager's shim is slow to start.
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        self.environment = {**os.environ, "PATH": path}

    def once(self, side: Side) -> Measure:
        environment = dict(self.environment)
        if side.java_options:
            environment["SLUICE_JAVA_OPTS"] = side.java_options
        output = self.folder / side.output
        output.unlink(missing_ok=True)
        with tempfile.TemporaryFile() as log, open(
                output if side.prints else os.devnull, "wb") as stdout:
            started = time.perf_counter()
            process = subprocess.Popen(side.command, cwd=self.folder, env=environment,
                                       stdin=subprocess.DEVNULL, stdout=stdout, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode != 0:
                log.seek(0)
                sys.exit(f"{' '.join(side.command)} failed:\n"
                         f"{log.read().decode(errors='replace')}")
        return Measure(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))

    def medians(self, *sides: Side) -> list[Measure]:
        """The sides take turns, so that a machine whose speed drifts favours none."""
        taken: dict[Side, list[Measure]] = {
            side: [] for side in sides if side not in self.measured}
        for _ in range(self.runs):
            for side, measures in taken.items():
                measures.append(self.once(side))
        for side, measures in taken.items():
            self.measured[side] = Measure(statistics.median(m.seconds for m in measures),
                                          statistics.median(m.mebibytes for m in measures))
        return [self.measured[side] for side in sides]

    def warm_up(self, sluice: str) -> None:
        """Lets the launcher build and make its archive, if it must."""
        self.once(Side((sluice, "--version"), "version.txt", prints=True))


def full_path(name: str) -> str:
    return str(Path(name).absolute())


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("give at least 1")
    return int(text)


def arguments(description: str | None, repeats: bool = True) -> argparse.ArgumentParser:
    """Returns a parser of the options that the scripts share."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--sluice", type=full_path, default=str(SLUICE), help="the launcher to run")
    if repeats:
        parser.add_argument("--runs", type=positive, default=3, help="of each side (default 3)")
    return parser


def header(*columns: str) -> None:
    print(f"| {' | '.join(columns)} |\n{'|---' * len(columns)}|")


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"
