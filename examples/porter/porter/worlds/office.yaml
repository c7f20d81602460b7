world: office
description: A lobby and a meeting room, with a door between them.
walls:
  - [[0, 0], [6, 0], [6, 3], [0, 3], [0, 0]]
  - [[3, 0], [3, 3]]
doors: [{at: [3, 2], width: 90 cm}]
rooms:
  - {name: lobby, at: [1.5, 1.5], box: [3, 3]}
  - {name: meeting room, at: [4.5, 1.5], box: [3, 3]}
furniture:
  - {name: cabinet, at: [5.7, 2.4], box: [50 cm, 1 m]}
start: {at: [1, 1], facing: 0}
