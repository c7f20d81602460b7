world: two-rooms
walls:
  - [[0, 0], [5, 0], [5, 2.4], [0, 2.4], [0, 0]]
  - [[2.8, 0], [2.8, 2.4]]
doors: [{name: door, at: [2.8, 1.5], width: 0.7}]
rooms:
  - {name: near, at: [1.4, 1.2], box: [2.8, 2.4]}
  - {name: far, at: [3.9, 1.2], box: [2.2, 2.4]}
furniture: [{name: chest, at: [4.65, 0.35], box: [0.6, 0.6]}]
dock: {at: [0.05, 1.2], facing: 0}
