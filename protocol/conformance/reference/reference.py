"""The plugin of spec/reference-plugin.md, with the Python SDK."""

import os
import sys
import threading

import sluice_plugin
from sluice_plugin import Row


def setup(config: Row) -> None:
    if config.get("refuse"):
        raise sluice_plugin.ConfigError("asked to refuse")


def chatter() -> None:
    for _ in range(5):
        sluice_plugin.log("x" * 100_000, "debug")


def each(row: Row, config: Row) -> Row:
    action = row.get("do")
    if action == "fail":
        raise sluice_plugin.InputValidationError("asked to fail")
    elif action == "print":
        print("printed by the plugin")
    elif action == "read":
        row["read"] = len(sys.stdin.read())
    elif action == "log":
        sluice_plugin.log("logged by the plugin", "warning")
        sluice_plugin.progress(1, 2)
    elif action == "threads":
        threads = [threading.Thread(target=chatter) for _ in range(4)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    elif action == "node":
        row["node"] = os.environ["SLUICE_NODE"]
    elif action == "grow":
        row["text"] = "x" * row["size"]
    if "value" in row:
        row["scaled"] = float(row["value"]) * config["factor"]
    return row


def batch(rows: list[Row], config: Row) -> list[Row]:
    result = []
    for row in rows:
        if row.get("do") != "drop":
            result += [each(row, config)] * (row["copies"] if row.get("do") == "copy" else 1)
    return result


METADATA = {"outputs": {"scaled": {"aggregation-method": "sum"}}}

if sys.argv[1:] == ["batch"]:
    sluice_plugin.serve(batch=batch, setup=setup, metadata=METADATA)
else:
    sluice_plugin.serve(each=each, setup=setup, metadata=METADATA)
