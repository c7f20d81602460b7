world: aisle
walls: [[[0, 0], [12, 0], [12, 3.5], [4, 3.5], [4, 2.5], [0, 2.5], [0, 0]]]
furniture: [{name: chest, at: [2.5, 0.35], box: [1, 60 cm]}]
start: {at: [1.5, 1.5], facing: 0}
marbles: [[11, 1.5]]
