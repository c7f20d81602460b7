mission: recharge-when-low
description: An interruption for a priority. If the robot can dock, recharges under a level, or sooner if home is far.
parameters:
  level: 20%
tree:
  when:
    and:
      - or: [{has: dock_beams}, {has: sonar}]
      - or: [{battery_below: $level}, battery_needed_for_way_home]
  do: {use: recharge}
