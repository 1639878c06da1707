"""Make up hourly readings that rise and fall each day. Standard library only; JSON in and out."""

import json
import math
import os
import sys
from datetime import datetime, timedelta, timezone

START = datetime(2026, 3, 2, tzinfo=timezone.utc)


def reading(hour: int, site: dict[str, float]) -> dict[str, object]:
    daily = math.cos((hour - site["busiest-hour"]) / 24 * math.tau)
    ripple = math.sin(hour * 1.7 + site["busiest-hour"]) / 12 + math.sin(hour / 11) / 8
    return {
        "timestamp": (START + timedelta(hours=hour)).strftime("%Y-%m-%dT%H:%M:%SZ"),
        "duration": 3600,
        config["field"]: round(site["peak"] * (0.55 + 0.35 * (daily + ripple)), 1),
    }


config = json.loads(os.environ["SLUICE_CONFIG"])
hours = range(24 * config["days"])
json.dump([reading(hour, site) for site in json.load(sys.stdin) for hour in hours], sys.stdout)
