mission: find-itself
description: If lost, roam until a view is like no other. In a large building that can be far off.
tree:
  when: is_lost
  do:
    retry: 40
    do: relocalise
    between: {sequence: [{use: leave-the-dock}, {wander: 3 m}]}
