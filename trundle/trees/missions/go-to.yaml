mission: go-to
description: Drive to a point. The robot starts at (0, 0) with x ahead, so the dock is at +x.
parameters:
  x: -1.5 m
  y: 0 m
  low_battery: 20%
tree:
  priority:
    - use: recover
    - use: recharge-when-low
      with: {level: $low_battery}
    - sequence:
        - undock
        - go_to: {x: $x, y: $y}
