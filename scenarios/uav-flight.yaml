# Four structures in a plant yard, flown slowly on two batteries.
version: 1
scene: { builtin: uav-flight, groundZ: 0 }
home: [0, -5, 0]
targets:
  - object: Solar canopy
  - object: Pipe bridge
  - object: Platform
  - object: Tank
inspection:
  standoffM: 1
  rangeM: [0.5, 1.7]
  clearanceM: 0.5
vehicle:
  preset: mavic-air
  maxSpeedMps: 0.4
  enduranceMin: 7 # with two more cameras and a pole on board
