format: 1
world: studio
walls:
  - [[0, 0], [4, 0], [4, 2.2], [0, 2.2], [0, 0]]
  - [[2.2, 0], [2.2, 2.2]]
doors: [{name: between, at: [2.2, 1.1], width: 80 cm}]
furniture: [{name: chest, at: [3.6, 0.3], box: [60 cm, 40 cm]}]
rooms:
  - {name: hall, at: [1.1, 1.1], box: [2.2, 2.2]}
  - {name: study, at: [3.1, 1.1], box: [1.8, 2.2]}
dirt: [{at: [1.2, 1.6], grains: 100}]
dock: {at: [0.05, 1.1], facing: 0 deg}
