world: alcove
walls:
  - [[0, 0], [2.6, 0], [2.6, 2.2], [0, 2.2], [0, 0]]
furniture:
  - {name: cupboard, at: [2.35, 1.1], box: [40 cm, 80 cm]}
dock: {at: [0.05, 1.1], facing: 0 deg}
