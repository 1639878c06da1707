name: root-config
description: Root config is for set-up. The plugin finds it in SLUICE_CONFIG, never in a row.
initialize:
  plugins:
    meter:
      method: Shell
      path: builtin
      config:
        command: sh show.sh
        token: ${METER_TOKEN:-demo}
      process: {format: csv}
tree:
  children:
    backend:
      pipeline:
        compute: [meter]
      inputs:
        - {load: 33, chip: xeon}
        - {load: 23, chip: xeon}
