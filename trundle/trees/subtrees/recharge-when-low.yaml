mission: recharge-when-low
description: An interruption for a priority. Recharges under a level, or sooner if home is far.
parameters:
  level: 20%
tree:
  when: {or: [{battery_below: $level}, battery_needed_for_way_home]}
  do: {use: recharge}
