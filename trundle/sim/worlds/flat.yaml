format: 1
world: flat
description: Five furnished rooms in about 50 m², with stairs going down from the hall.

walls:
  - [[0, 0], [8.6, 0], [8.6, 6.6], [0, 6.6], [0, 0]]
  - [[4.4, 0], [4.4, 6.6]]          # living room and bedroom | the rest
  - [[0, 3.7], [4.4, 3.7]]          # living room | bedroom
  - [[4.4, 2.9], [8.6, 2.9]]        # kitchen | hall
  - [[5.7, 6.6], [5.7, 4.2], [8.6, 4.2]]   # hall | bathroom

doors:
  - {name: living room, at: [4.4, 3.25], width: 75 cm}
  - {name: bedroom, at: [4.4, 4.9]}
  - {name: kitchen, at: [5.4, 2.9]}
  - {name: bathroom, at: [6.45, 4.2], width: 70 cm}

rooms:
  - {name: living room, at: [2.2, 1.85], box: [4.4, 3.7]}
  - {name: bedroom, at: [2.2, 5.15], box: [4.4, 2.9]}
  - {name: kitchen, at: [6.5, 1.45], box: [4.2, 2.9]}
  - {name: bathroom, at: [7.15, 5.4], box: [2.9, 2.4]}
  - {name: hall, polygon: [[4.4, 2.9], [8.6, 2.9], [8.6, 4.2], [5.7, 4.2], [5.7, 6.6], [4.4, 6.6]]}

furniture:
  - {name: sofa, at: [0.5, 1.7], box: [0.9, 2.1]}
  - {name: coffee table, at: [1.95, 1.7], box: [55 cm, 1.0], legs: 4 cm}
  - {name: television, at: [4.15, 1.4], box: [40 cm, 1.5]}
  - {name: armchair, at: [2.9, 0.6], box: [70 cm, 70 cm], angle: 25 deg}
  - {name: plant, at: [0.3, 3.35], circle: 35 cm}
  - {name: bed, at: [1.05, 5.3], box: [2.0, 1.4]}
  - {name: wardrobe, at: [3.6, 6.25], box: [1.5, 60 cm]}
  - {name: worktop, at: [6.8, 0.35], box: [3.5, 60 cm]}
  - {name: fridge, at: [8.22, 2.5], box: [65 cm, 70 cm]}
  - {name: table, at: [6.7, 1.75], box: [1.1, 70 cm], legs: 5 cm}
  - {name: chair, at: [5.75, 1.7], box: [38 cm, 38 cm], legs: 3 cm, angle: 10 deg}
  - {name: chair, at: [7.5, 1.65], box: [38 cm, 38 cm], legs: 3 cm, angle: -15 deg}
  - {name: bath, at: [7.7, 6.17], box: [1.7, 75 cm]}
  - {name: toilet, at: [8.25, 4.8], box: [60 cm, 40 cm]}
  - {name: basin, at: [5.95, 5.7], circle: 30 cm}
  - {name: shoe rack, at: [5.05, 6.4], box: [90 cm, 30 cm]}

drops:
  - {name: stairs, at: [8.0, 3.55], box: [1.2, 1.3]}

dirt:
  - {at: [6.7, 1.75], radius: 40 cm, grains: 600}
  - {at: [5.05, 5.9], radius: 25 cm, grains: 150}

dock: {at: [2.4, 3.65], facing: -90 deg}
