name: awk-csv
description: An awk script as a step, over CSV.
initialize:
  plugins:
    network:
      method: Shell
      path: builtin
      config:
        command: awk -f ../sample-plugins-awk/network.awk
      process:
        format: csv
        env: {LC_ALL: C}  # Some awks print a decimal comma in some locales.
tree:
  children:
    link:
      pipeline:
        compute: [network]
      config:
        network: {kwh-per-gigabyte: 0.001}
      inputs:
        - {timestamp: '2026-01-01T00:00:00Z', duration: 3600, site: 'Leeds, UK', network/gigabytes: 120}
        - {timestamp: '2026-01-01T01:00:00Z', duration: 3600, site: 'Leeds, UK', network/gigabytes: 45}
