mission: turn
parameters: {angle: 0 deg, rate: 60 deg/s}
tree:
  turn: {angle: $angle, rate: $rate}
