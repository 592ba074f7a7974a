# Four structures in a plant yard, flown slowly on two batteries. A LiDAR on a tripod tracks the aircraft: from the
# south-west in one sortie, and from the south-east in the other.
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
  clearanceM: 0.55
vehicle:
  preset: mavic-air
  maxSpeedMps: 0.4
  poleHeightM: 0.5 # so that the LiDAR's rings still meet it at 12 m
  enduranceMin: 10 # with two more cameras and the pole on board
positioning:
  kind: lidar
  stations:
    - { positionM: [-6.5, -8, 1.6], yawDeg: 70, tiltDeg: 5 }
    - { positionM: [7, -7, 1.8], yawDeg: 110, tiltDeg: 4 }
  walkers:
    - { pathM: [[-8, 5.8, 0], [9, 5.8, 0]] }
    - { pathM: [[11, 5, 0], [11, -2, 0]], speedMps: 0.9 }
