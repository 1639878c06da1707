"""Estimate a server's energy from its load, with the Python SDK."""

import sluice_plugin
from sluice_plugin import Row

JOULES_PER_KWH = 3_600_000
ENERGY = {"unit": "kWh", "description": "energy drawn by the server", "aggregation-method": "sum"}


def energy(row: Row, config: Row) -> Row:
    load = row["cpu/utilization"]
    if not 0 <= load <= 100:
        raise sluice_plugin.InputValidationError(f"cpu/utilization is {load}, not 0 to 100")
    idle, full = row["idle-watts"], row["max-watts"]
    watts = idle + (full - idle) * load / 100
    return {"energy": watts * row["duration"] / JOULES_PER_KWH}


if __name__ == "__main__":
    sluice_plugin.serve(each=energy, metadata={"outputs": {"energy": ENERGY}})
