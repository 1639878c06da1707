# sluice run manifests/web-shop.yml -o result.yaml --report run.html
name: web-shop
description: Three days of a shop's carbon, from made-up load on its servers and its network.
aggregation:
  metrics: [carbon, energy]
  type: both
initialize:
  plugins:
    cpu-load:
      method: Shell
      path: builtin
      config:
        command: python3 ../sample-plugins-python/daily_load.py
        field: cpu/utilization
        days: 3
      process: {format: json}
    traffic:
      method: Shell
      path: builtin
      config:
        command: python3 ../sample-plugins-python/daily_load.py
        field: network/data-out
        days: 3
      process: {format: json}
    server-energy:
      method: Shell
      path: builtin
      config:
        command: python3 ../sample-plugins-python/energy.py
      process: {format: json}
      parameter-metadata:
        inputs:
          cpu/utilization: {unit: percent, aggregation-method: {time: avg, component: avg}}
          duration: {unit: s}
        outputs:
          energy: {unit: kWh, aggregation-method: {time: sum, component: sum}}
    network-energy:
      method: Coefficient
      path: builtin
      config: {input-parameter: network/data-out, coefficient: 0.006, output-parameter: energy}
      parameter-metadata:
        inputs:
          network/data-out: {unit: GB, aggregation-method: {time: sum, component: sum}}
    grid-carbon:
      method: Multiply
      path: builtin
      config:
        input-parameters: [energy, grid/carbon-intensity]
        output-parameter: carbon
      parameter-metadata:
        inputs:
          grid/carbon-intensity: {unit: gCO2e/kWh, aggregation-method: {time: avg, component: avg}}
        outputs:
          carbon: {unit: gCO2e, aggregation-method: {time: sum, component: sum}}
tree:
  defaults:
    grid/carbon-intensity: 210
  pipeline:
    observe: [cpu-load]
    compute: [server-energy, grid-carbon]
  config:
    server-energy: {idle-watts: 50, max-watts: 250}
  children:
    storefront:
      children:
        web-1: {inputs: [{peak: 90, busiest-hour: 19}]}
        web-2: {inputs: [{peak: 85, busiest-hour: 20}]}
        web-3: {inputs: [{peak: 70, busiest-hour: 18}]}
    database:
      config:
        server-energy: {idle-watts: 120, max-watts: 420}
      inputs: [{peak: 60, busiest-hour: 3}]
    network:
      pipeline:
        observe: [traffic]
        compute: [network-energy, grid-carbon]
      children:
        cdn-east: {inputs: [{peak: 14, busiest-hour: 15}]}
        cdn-west: {inputs: [{peak: 9, busiest-hour: 22}]}
