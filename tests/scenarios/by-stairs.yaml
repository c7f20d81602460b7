world: by-stairs
walls: [[[0, 0], [3, 0], [3, 2.4], [0, 2.4], [0, 0]]]
dock: {at: [0.05, 1.2], facing: 0}
drops: [{at: [2.5, 1.9], box: [1, 1]}]
