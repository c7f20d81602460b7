mission: go-to
description: Drive to a point. The robot starts at (0, 0) with x ahead, so the dock is at +x.
parameters:
  x: -1.5 m
  y: 0 m
  low_battery: 20%
  avoidance: dqn    # or fuzzy, or replan
  hand_off: 80 cm
tree:
  priority:
    - use: recover
    - use: avoid
      with: {method: $avoidance, distance: $hand_off}
    - use: recharge-when-low
      with: {level: $low_battery}
    - sequence:
        - use: leave-the-dock
        - go_to: {x: $x, y: $y}
