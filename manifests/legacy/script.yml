name: script
description: A shell script that takes positional arguments, writes a file, and always exits with 0.
initialize:
  plugins:
    footprint:
      method: Shell
      path: builtin
      config:
        command: sh scripts/footprint.sh {{site}} {{watts}} {{hours}}
      process:
        success: {lacks: FATAL ERROR}
        read: {file: '{{site}}.txt', pattern: 'used (?<energy-wh>\d+) Wh'}
tree:
  children:
    offices:
      pipeline:
        compute: [footprint]
      inputs:
        - {site: Le Havre, watts: 250, hours: 8}
        - {site: "O'Fallon", watts: 400, hours: 24}
