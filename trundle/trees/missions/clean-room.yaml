mission: clean-room
description: Map and clean the room that the robot stands in, and never leave it.
parameters:
  low_battery: 20%
  heed_dirt: true
tree:
  try:
    priority:
      - use: recover
      - when: {and: [has_dock, {battery_below: $low_battery}]}
        do: {use: recharge}
      - when: {and: [{not: {has: lidar}}, has_drifted]}
        do: look_around
      - sequence:
          - choose_this_room
          - heed_dirt: $heed_dirt
          - undock
          - when: {has: lidar}
            do: explore_room
            else: {use: sound-out-room}
          - estimate_time: $low_battery
          - use: clean-the-floor
          - repeat: 3
            do:
              when: {and: [{not: {has: lidar}}, wall_was_furniture]}
              do:
                sequence: [forget_walls, undock, {use: sound-out-room}, {use: clean-the-floor}]
          - optional: measure_room
  finally: {use: end-the-job}
