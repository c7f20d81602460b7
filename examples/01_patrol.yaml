# trundle run examples/01_patrol.yaml --set rounds=3
mission: patrol
description: Walk a beat in the living room, then dock.
parameters:
  rounds: 2
tree:
  priority:
    - use: recover
    - use: recharge-when-low
    - sequence:
        - undock
        - repeat: $rounds
          do:
            sequence:
              - go_to: {x: -1.8 m, y: -0.7 m}
              - go_to: {x: -60 cm, y: 1 m}
        - use: return-to-dock
