name: water
description: A plugin package in C, which is compiled on its first run.
initialize:
  plugins:
    water:
      path: ../sample-plugins-c/water
      config:
        litres-per-kwh: 1.5
aggregation:
  metrics: [water]
  type: both
tree:
  children:
    server:
      pipeline:
        compute: [water]
      inputs:
        - {timestamp: '2026-01-01T00:00:00Z', duration: 3600, energy: 0.25}
        - {timestamp: '2026-01-01T01:00:00Z', duration: 3600, energy: 0.5}
