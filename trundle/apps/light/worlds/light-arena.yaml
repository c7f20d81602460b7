format: 1
world: light-arena
description: A hall of 9 by 9 m, with a lamp over its middle.

walls: [[[-4.5, -4.5], [4.5, -4.5], [4.5, 4.5], [-4.5, 4.5], [-4.5, -4.5]]]
lamps: [[0, 0]]
start: {at: [-3, -3], facing: 0}
