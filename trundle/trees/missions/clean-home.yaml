mission: clean-home
description: Map the home, clean every room, and end on the dock.
parameters:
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
          - for_each: room
            do:
              optional:
                sequence: [go_to_room, clean_edges, clean_s_pattern, clean_missed]
          - use: clean-the-rest
  finally: {use: return-to-dock}
