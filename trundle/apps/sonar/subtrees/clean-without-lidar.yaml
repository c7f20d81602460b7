mission: clean-without-lidar
description: Map one room by sonar and clean it; again if a wall turns out to be furniture.
parameters:
  low_battery: 20%
tree:
  sequence:
    - use: sound-out-room
    - estimate_time: $low_battery
    - use: clean-the-floor
    - repeat: 3
      do:
        when: wall_was_furniture
        do:
          sequence: [forget_walls, {use: leave-the-dock}, {use: sound-out-room}, {use: clean-the-floor}]
