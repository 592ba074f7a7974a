# A cluttered workshop, with tight spots between the machines and the walls.
version: 1
scene: { builtin: machine-shop, groundZ: 0 }
home: [3, -11, 0]
inspection:
  standoffM: 1
  rangeM: [0.5, 1.7]
  clearanceM: 0.5
vehicle:
  preset: mavic-air
  maxSpeedMps: 1
