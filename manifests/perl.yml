name: perl
description: Water use from energy, by a Perl worker that needs no SDK.
initialize:
  plugins:
    water:
      path: builtin
      method: Shell
      process: {protocol: worker}
      config:
        command: perl ../sample-plugins-perl/water.pl
        litres-per-kwh: 1.8
tree:
  children:
    web:
      pipeline:
        compute: [water]
      inputs:
        - {timestamp: 2026-01-01T00:00:00Z, duration: 3600, energy: 2.5}
        - {timestamp: 2026-01-01T01:00:00Z, duration: 3600, energy: 10}
    database:
      pipeline:
        compute: [water]
      inputs:
        - {timestamp: 2026-01-01T00:00:00Z, duration: 3600, energy: 0.5}
        - {timestamp: 2026-01-01T01:00:00Z, duration: 3600, energy: 0}
