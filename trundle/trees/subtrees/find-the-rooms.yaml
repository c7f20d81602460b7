mission: find-the-rooms
description: Leave the dock, map all that can be reached, and split it into rooms.
tree:
  sequence: [undock, explore, find_rooms]
