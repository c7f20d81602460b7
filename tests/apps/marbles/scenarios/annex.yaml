world: annex
description: One marble stops up the only door, one is behind the robot, and one is round a corner.
wall_thickness: 30 cm
walls:
  - [[0, 0], [15, 0], [15, 6], [0, 6], [0, 0]]
  - [[9, 0], [9, 6]]
doors: [{name: door, at: [9, 1.5], width: 1.6 m}]
rooms:
  - {name: hall, at: [4.5, 3], box: [9, 6]}
  - {name: back, at: [12, 3], box: [6, 6]}
furniture: [{name: counter, at: [2.15, 5.35], box: [4, 1]}]
start: {at: [3, 3], facing: 0}
marbles: [[9, 1.5], [0.8, 0.8], [9.8, 5.2]]
