mission: explore
description: Map all that can be reached, and stop there. For a robot that has no dock.
tree:
  priority:
    - use: recover
    - use: find-the-rooms
