name: if-shell
description: A plugin in the Impact Framework's style, with YAML in and out. It needs PyYAML.
initialize:
  plugins:
    total-energy:
      method: Shell
      path: builtin
      config:
        command: python3 ../sample-plugins-python/total_energy.py
tree:
  children:
    server:
      pipeline:
        compute: [total-energy]
      inputs:
        - {timestamp: '2026-01-01T00:00:00Z', duration: 3600, cpu/energy: 0.25, memory/energy: 0.125}
        - {timestamp: '2026-01-01T01:00:00Z', duration: 3600, cpu/energy: 0.5, memory/energy: 0.125}
