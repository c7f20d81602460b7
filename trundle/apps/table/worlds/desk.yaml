format: 1
world: desk
description: A table top of 70 by 50 cm.

top: {box: [70 cm, 50 cm]}
start: {at: [0, 0], facing: 0 deg, scatter: 1 m}
