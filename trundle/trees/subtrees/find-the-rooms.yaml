mission: find-the-rooms
description: Leave the dock, map all that can be reached, and split it into rooms.
parameters:
  method: doorways
tree:
  retry: 4
  do:
    sequence:
      - use: leave-the-dock
      - doubt_hazards
      - explore
      - find_rooms: {method: $method}
  between:
    sequence: [forget_blockages, {wait: 15 s}]
