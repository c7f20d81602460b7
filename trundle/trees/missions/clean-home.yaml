mission: clean-home
description: Map the home, clean every room, and end on the dock.
parameters:
  rooms: all        # or some, as in kitchen,hall
  low_battery: 20%
  heed_dirt: true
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
          - heed_dirt: $heed_dirt
          - when: {not: knows_rooms}   # if all are wanted, it cleans as it maps
            do: {optional: {choose_rooms: $rooms}}
          - use: find-the-rooms
          - choose_rooms: $rooms
          - estimate_time: $low_battery
          - for_each: room
            do:
              optional:
                sequence:
                  - go_to_room: {unless_clean: true}
                  - clean_edges
                  - clean_s_pattern
                  - clean_missed
                  - clean_dirty_spots
          - use: clean-the-rest
  finally:
    sequence: [{use: return-to-dock}, finish_job]
