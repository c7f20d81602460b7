world: room
walls: [[[0, 0], [3, 0], [3, 2.4], [0, 2.4], [0, 0]]]
dust: 100
dock: {at: [0.05, 1.2], facing: 0}
