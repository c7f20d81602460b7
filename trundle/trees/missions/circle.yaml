mission: circle
description: Drive once round a circle, on open floor. A first test of a robot.
parameters:
  radius: 80 cm
  speed: 0.2 m/s
tree:
  arc: {radius: $radius, angle: 360 deg, speed: $speed}
