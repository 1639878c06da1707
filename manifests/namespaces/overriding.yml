name: overriding
description: Levels merge key by key. The deepest wins, and a row's own namespace beats them all.
initialize:
  plugins:
    meter: {method: Shell, path: builtin, config: {command: sh show.sh}, process: {format: csv}}
tree:
  config:
    meter: {verbose: false, chip: xeon}
  children:
    backend:
      pipeline:
        compute: [meter]
      config:
        meter: {verbose: true, region: west}
      inputs:
        - {load: 33}
        - {load: 23, 'region::meter': east}
