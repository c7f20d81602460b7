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
          - use: leave-the-dock
          - when: {has: lidar}
            do:
              sequence: [explore_room, {estimate_time: $low_battery}, {use: clean-the-floor}]
            else:
              use: clean-without-lidar
              with: {low_battery: $low_battery}
          - optional: measure_room
  finally: {use: end-the-job}
