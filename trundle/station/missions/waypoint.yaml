mission: waypoint
parameters: {x: 0 m, y: 0 m}
tree:
  priority:
    - use: recover
    - use: avoid
    - sequence:
        - use: leave-the-dock
        - go_to: {x: $x, y: $y}
