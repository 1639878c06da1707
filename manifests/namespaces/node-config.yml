name: node-config
description: What all rows have in common is written once, and the plugin sees it in each.
initialize:
  plugins:
    meter: {method: Shell, path: builtin, config: {command: sh show.sh}, process: {format: csv}}
tree:
  children:
    backend:
      pipeline:
        compute: [meter]
      config:
        meter: {chip: xeon, watts: 200}
      inputs:
        - {load: 33}
        - {load: 23}
