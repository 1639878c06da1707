"""Estimate a server's energy from its load. Standard library only; JSON in and out."""

import json
import sys

JOULES_PER_KWH = 3_600_000


def energy(row: dict[str, float]) -> dict[str, float]:
    idle, full = row["idle-watts"], row["max-watts"]
    watts = idle + (full - idle) * row["cpu/utilization"] / 100
    return {"energy": watts * row["duration"] / JOULES_PER_KWH}


json.dump([energy(row) for row in json.load(sys.stdin)], sys.stdout)
