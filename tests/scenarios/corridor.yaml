world: corridor
walls: [[[0, 0], [5, 0], [5, 1.5], [0, 1.5], [0, 0]]]
dock: {at: [0.05, 0.35], facing: 0}
