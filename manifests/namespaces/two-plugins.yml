name: two-plugins
description: Two plugins take a setting of the same name, and each sees only its own.
initialize:
  plugins:
    meter: {method: Shell, path: builtin, config: {command: sh show.sh}, process: {format: csv}}
    auditor: {method: Shell, path: builtin, config: {command: sh show.sh}, process: {format: csv}}
tree:
  children:
    backend:
      pipeline:
        compute: [meter, auditor]
      config:
        meter: {verbose: true}
        auditor: {verbose: false}
      inputs:
        - {load: 33}
