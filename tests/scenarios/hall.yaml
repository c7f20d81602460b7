world: hall
walls: [[[0, 0], [30, 0], [30, 30], [0, 30], [0, 0]]]
dock: {at: [0.05, 15], facing: 0}
start: {at: [15, 15], facing: 0}
