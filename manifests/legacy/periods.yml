name: periods
description: Half a year of a Fortran model, month by month, each starting from the last restart file.
initialize:
  plugins:
    climate:
      path: ./ebm
      process:
        periods:
          start: 2024-01-01
          end: 2024-07-01
          every: 1 month
          carry: {start.dat: restart.dat}
tree:
  children:
    planet:
      pipeline:
        compute: [climate]
      inputs:
        - {forcing: 3.7, ice-edge: 72}
