"""Add up energy in the Impact Framework's own style: YAML in and out, with PyYAML and no SDK."""

import sys

import yaml

rows = yaml.safe_load(sys.stdin.buffer)
for row in rows:
    row["energy"] = row["cpu/energy"] + row["memory/energy"]
yaml.safe_dump(rows, sys.stdout, sort_keys=False)
