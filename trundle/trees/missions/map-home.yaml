mission: map-home
description: Explore the home, split it into rooms, and end on the dock.
parameters:
  low_battery: 20%
tree:
  try:
    priority:
      - use: recover
      - use: recharge-when-low
        with: {level: $low_battery}
      - use: find-the-rooms
  finally: {use: return-to-dock}
