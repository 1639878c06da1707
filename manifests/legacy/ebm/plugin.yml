name: ebm
version: 1.0.0
description: A zonal energy-balance model in Fortran, run as it is. Needs gfortran.
setup:
  command: gfortran -O2 -o "$SLUICE_BUILD/ebm" ebm.f90
  sources: [ebm.f90]
command: ./ebm
process:
  copy:
    start.dat: {from: '{{restart}}', optional: true}
  write:
    run.def:
      from: run.def
      set: {nday: '{{period-days | default 365}}', forcing: '{{forcing | default 0}}'}
    surface.nml:
      from: surface.nml
      set: {surface: {ice_edge: '{{ice-edge}}'}}
  success: {contains: Simulation finished, lacks: FATAL ERROR}
  read: {pattern: 'Mean temperature \(C\) = *(?<temperature>\S+)'}
  keep: {restart: restart.dat}
