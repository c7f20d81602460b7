mission: visit-rooms
description: Map the home, stand a while in the middle of each room, and end on the dock.
parameters:
  stay: 3 s
  method: doorways  # or trapezoids, to stand at viewpoints from which all the floor is seen
  low_battery: 20%
  avoidance: dqn    # or fuzzy, or replan
  hand_off: 80 cm
tree:
  try:
    priority:
      - use: recover
      - use: avoid
        with: {method: $avoidance, distance: $hand_off}
      - use: recharge-when-low
        with: {level: $low_battery}
      - sequence:
          - use: find-the-rooms
            with: {method: $method}
          - for_each: room
            do:
              sequence:
                - go_to_room: {middle: true}
                - wait: $stay
  finally: {use: return-to-dock}
