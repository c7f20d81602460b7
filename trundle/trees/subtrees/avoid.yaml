mission: avoid
description: An interruption for a priority. Gets round what a plan did not know of, or replans.
parameters:
  method: dqn
  distance: 80 cm
tree:
  when: {obstacle_in_way: $distance}
  do:
    priority: [$method, replan]
