name: coupled
description: A year of climate, then two thousand years of ice, until the ice edge has settled.
initialize:
  plugins:
    climate:
      path: ./ebm
    ice:
      method: Shell
      path: builtin
      config:
        command: awk -f scripts/ice.awk -v edge={{ice-edge}} -v years=2000 climate.dat
      process:
        link: {climate.dat: '{{restart}}'}
        read: {pattern: 'ice edge at (?<ice-edge>\S+)'}
    evolution:
      method: Couple
      path: builtin
      config:
        steps: [climate, ice]
        until:
          settled: abs(ice-edge - previous.ice-edge) < 0.05 and abs(temperature - previous.temperature) < 0.05
          snowball: ice-edge < 10
        max-iterations: 60
        per: observation
tree:
  children:
    planet:
      pipeline:
        compute: [evolution]
      inputs:
        - {forcing: -5, ice-edge: 72}
        - {forcing: -40, ice-edge: 72}
