# A plugin that maps without a lidar ships a subtree of this name. Until one does, a lidar is needed.
mission: clean-without-lidar
description: Map and clean one room without a lidar, by whatever a plugin provides.
parameters:
  low_battery: 20%
tree:
  sequence: [explore_room, {estimate_time: $low_battery}, {use: clean-the-floor}]
