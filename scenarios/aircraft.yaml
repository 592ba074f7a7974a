# An airliner on its wheels: curved skin, thin wings and little room under the engines.
version: 1
scene: { builtin: aircraft, groundZ: 0 }
home: [13, -9, 0]
inspection:
  standoffM: 1
  rangeM: [0.5, 1.7]
  clearanceM: 0.5
vehicle:
  preset: mavic-air
  maxSpeedMps: 1
