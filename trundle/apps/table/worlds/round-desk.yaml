format: 1
world: round-desk
description: A round table top, 70 cm across.

top: {circle: 70 cm}
start: {at: [0, 0], facing: 0 deg, scatter: 1 m}
