#!/usr/bin/env python3
"""Loads a `sluice serve` of its own, on loopback, while killing that server's workers at random.

Fails if an answer is wrong, if more calls fail than workers were killed, or if the server's memory,
threads, descriptors or processes grow. Stops by itself. Needs Linux. Works in a temporary folder.
"""

from __future__ import annotations

import json
import os
import random
import re
import signal
import statistics
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

from servers import Server, post, running
from timing import arguments

WORKER = """\
import sluice_plugin
sluice_plugin.serve(each=lambda row, config: {"b": row["a"] * 2})
"""
MANIFEST = {
    "initialize": {"plugins": {
        "twice": {"command": [sys.executable, "soak_worker.py"], "process": {"protocol": "worker"}},
        "add": {"method": "Sum",
                "config": {"input-parameters": ["a", "b"], "output-parameter": "c"}}}},
    "tree": {"pipeline": {"compute": ["twice", "add"]}},
}

# How far the last third of the samples may lie above the middle third: a share, and an amount.
ALLOWED_GROWTH = {"resident MiB": (0.1, 16), "live heap MiB": (0.1, 16), "threads": (0.1, 4),
                  "descriptors": (0.1, 4), "processes": (0, 2)}


def client(server: Server, seed: int, stop: threading.Event) -> Counter[str]:
    """Posts rows that no other request has, and counts how each request ended."""
    draw = random.Random(seed)
    ends: Counter[str] = Counter()
    try:
        with closing(server.connect()) as connection:
            while not stop.is_set():
                count = draw.choice([1, 1, 1, 20, 200])
                rows = [{"a": draw.getrandbits(40)} for _ in range(count)]
                if draw.random() < 0.5:
                    body = "".join(json.dumps(row) + "\n" for row in rows)
                    status, answer = post(connection, "/v1/pipe", "application/jsonl",
                                          body.encode())
                    outputs = [json.loads(line) for line in answer.splitlines()]
                else:
                    body = json.dumps({"tree": {"pipeline": {"compute": ["twice", "add"]},
                                                "inputs": rows}})
                    status, answer = post(connection, "/v1/run", "application/json", body.encode())
                    outputs = json.loads(answer).get("tree", {}).get("outputs")
                expected = [{**row, "b": 2 * row["a"], "c": 3 * row["a"]} for row in rows]
                if status == 200 and outputs == expected:
                    ends["right"] += 1
                elif status in (400, 502) and b"ProcessExecutionError" in answer:
                    ends["failed"] += 1
                else:
                    raise ValueError(f"a wrong answer, with status {status}: {answer[:500]!r}")
                if draw.random() < 0.02:
                    connection.close()  # The next request opens another.
    finally:
        stop.set()
    return ends


def descendants(pid: int) -> list[int]:
    found: list[int] = []
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):  # The thread has ended.
            found += map(int, children.read_text().split())
    for child in list(found):
        with suppress(OSError):
            found += descendants(child)
    return found


def kill_a_worker(server: Server, draw: random.Random) -> int:
    """Returns how many it killed. Only a descendant of the server can be chosen."""
    candidates = descendants(server.process.pid)
    for pid in draw.sample(candidates, len(candidates)):
        with suppress(OSError):
            if Path(f"/proc/{pid}/cmdline").read_bytes().split(b"\0")[1:2] == [b"soak_worker.py"]:
                os.kill(pid, signal.SIGKILL)
                return 1
    return 0


def number(pattern: str, text: str) -> float:
    return float(re.findall(pattern + r"\s+([\d.E]+)", text)[-1])


def sample(server: Server) -> dict[str, float]:
    pid = server.process.pid
    status = Path(f"/proc/{pid}/status").read_text()
    return {"resident MiB": number("VmRSS:", status) / 2**10,
            "live heap MiB": number("\nsluice_heap_bytes", server.get("/metrics")) / 2**20,
            "threads": number("Threads:", status),
            "descriptors": len(os.listdir(f"/proc/{pid}/fd")),
            "processes": len(descendants(pid))}


def growing(samples: list[dict[str, float]]) -> list[str]:
    """Prints each measure, and returns those that grew. The first third is the warm-up."""
    third = len(samples) // 3
    grown = []
    for name, (share, amount) in ALLOWED_GROWTH.items():
        middle, last = (statistics.median(one[name] for one in part)
                        for part in (samples[third:-third], samples[-third:]))
        print(f"{name:>14}: {middle:7.1f} in the middle third, {last:7.1f} in the last")
        if last > middle * (1 + share) + amount:
            grown.append(name)
    return grown


def main() -> None:
    parser = arguments(__doc__, repeats=False)
    parser.add_argument("--seconds", type=int, default=600, help="how long (default 600)")
    parser.add_argument("--clients", type=int, default=64, help="how many (default 64)")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.seconds < 10 or not 1 <= options.clients <= 128:
        parser.error("give at least 10 seconds, and from 1 to 128 clients")
    draw = random.Random(options.seed)
    stop = threading.Event()
    samples = []
    kills = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "soak_worker.py").write_text(WORKER)
        (folder / "soak.json").write_text(json.dumps(MANIFEST))
        with running([options.sluice, "serve", "soak.json"], folder) as server, \
                ThreadPoolExecutor(options.clients) as pool:
            clients = [pool.submit(client, server, draw.getrandbits(64), stop)
                       for _ in range(options.clients)]
            deadline = time.monotonic() + options.seconds
            try:
                while time.monotonic() < deadline and not stop.wait(draw.uniform(0.2, 1.8)):
                    samples.append(sample(server))
                    kills += kill_a_worker(server, draw)
            finally:
                stop.set()
            ends = sum((one.result() for one in clients), Counter[str]())
            restarts = number('sluice_plugin_restarts_total{plugin="twice"}',
                              server.get("/metrics"))
            children = descendants(server.process.pid)
        left = [pid for pid in children if Path(f"/proc/{pid}/cwd").exists()
                and b"soak_worker.py" in Path(f"/proc/{pid}/cmdline").read_bytes()]
    print(f"{ends['right']} answers right, none wrong; {kills} workers killed,"
          f" {restarts:.0f} replaced, {ends['failed']} calls failed")
    faults = [f"{name} grew" for name in growing(samples)]
    faults += ["more calls failed than workers were killed"] * (ends["failed"] > kills)
    faults += ["no worker was killed"] * (kills == 0)
    faults += ["workers outlived the server"] * bool(left)
    faults += [f"the server exited with {server.process.returncode}"] * bool(
        server.process.returncode)
    sys.exit("; ".join(faults) or None)


if __name__ == "__main__":
    main()
