format: 1
world: table
description: A table of 2 by 1.4 m in the middle of a room. Its dock stands at one end.

walls:
  - [[0, 0], [4.4, 0], [4.4, 3.8], [0, 3.8], [0, 0]]

drops:
  - {at: [2.2, 0.6], box: [4.4, 1.2]}
  - {at: [2.2, 3.2], box: [4.4, 1.2]}
  - {at: [0.6, 1.9], box: [1.2, 3.8]}
  - {at: [3.8, 1.9], box: [1.2, 3.8]}

dock: {at: [1.2, 1.9], facing: 0 deg}
