mission: visit-rooms
description: Map the home, stand a while in the middle of each room, and end on the dock.
parameters:
  stay: 3 s
  low_battery: 20%
tree:
  try:
    priority:
      - use: recover
      - use: recharge-when-low
        with: {level: $low_battery}
      - sequence:
          - use: find-the-rooms
          - for_each: room
            do:
              sequence:
                - go_to_room: {middle: true}
                - wait: $stay
  finally: {use: return-to-dock}
