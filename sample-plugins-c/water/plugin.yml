format: 1
name: water
version: 1.0.0
description: Finds the water that a data centre used to cool a machine.

setup:
  command: ${CC:-cc} -std=c99 -O2 -o water water.c
  sources: [water.c]
command: ./water
process:
  protocol: worker

arguments:
  litres-per-kwh:
    doc: The data centre's water usage effectiveness.
    type: number
    minimum: 0

parameter-metadata:
  inputs:
    energy:
      unit: kWh
      description: The energy that the machine used.
      aggregation-method: sum
  outputs:
    water:
      unit: L
      description: The water that cooling it took.
      aggregation-method: sum
