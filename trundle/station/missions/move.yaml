mission: move
parameters: {distance: 0 m, speed: 0.2 m/s}
tree:
  move: {distance: $distance, speed: $speed}
