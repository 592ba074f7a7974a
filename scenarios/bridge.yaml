# A tied-arch bridge. Only the upward cameras can see the underside of its deck.
version: 1
scene: { builtin: bridge, groundZ: 0 }
home: [0, -9, 0]
inspection:
  standoffM: 1
  rangeM: [0.5, 1.7]
  clearanceM: 0.5
vehicle:
  preset: mavic-air
  maxSpeedMps: 1
