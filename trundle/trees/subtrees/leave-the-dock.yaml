mission: leave-the-dock
description: Back off the dock, as far as there is room. Fails only if the robot cannot get off it.
tree:
  undock: {at_least: 1 cm}
