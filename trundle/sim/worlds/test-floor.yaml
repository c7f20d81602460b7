format: 1
world: test-floor
description: A bare hall with a pillar and a lamp. The robot starts in the open, off its dock.

walls: [[[0, 0], [7, 0], [7, 5], [0, 5], [0, 0]]]
furniture:
  - {name: pillar, at: [5.8, 3.8], box: [40 cm, 40 cm]}
lamps: [[3, 2.3]]
dock: {at: [0.05, 2.5], facing: 0}
start: {at: [3, 1.5], facing: 0}
