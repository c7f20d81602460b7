mission: recover
description: For the top of a priority. Deals with being lost, stuck or at a hazard, and closes loops.
tree:
  when: {or: [is_lost, is_stuck, at_hazard, loop_found]}
  do:
    priority:
      - when: is_stuck
        do: get_unstuck
      - when: {and: [is_lost, {has: lidar}]}
        do: {retry: 6, do: relocalise, between: {sequence: [{use: leave-the-dock}, wander]}}
      - when: at_hazard
        do: back_away
      - when: loop_found
        do: close_loop
