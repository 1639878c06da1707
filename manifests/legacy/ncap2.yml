name: ncap2
description: >-
  NCO's ncap2 turns winds into power per square metre; each time step of its NetCDF file is a row.
  Needs nco. wind.nc was made by "ncgen -o wind.nc wind.cdl".
initialize:
  plugins:
    wind-power:
      method: Shell
      path: builtin
      config:
        command: [ncap2, -s, 'power = 0.5 * {{air-density | real}} * (u^2 + v^2)^1.5', in.nc, out.nc]
      process:
        link: {in.nc: '{{winds}}'}
        read: {file: out.nc, variables: [power], reduce: mean}
tree:
  children:
    farm:
      pipeline:
        compute: [wind-power]
      inputs:
        - {winds: wind.nc, air-density: 1.2}
