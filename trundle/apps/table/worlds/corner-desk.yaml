format: 1
world: corner-desk
description: An L-shaped table top of 100 by 80 cm, with arms 45 cm wide.

top:
  polygon: [[0, 0], [1, 0], [1, 0.45], [0.45, 0.45], [0.45, 0.8], [0, 0.8]]
start: {at: [0.25, 0.25], facing: 0 deg, scatter: 1 m}
