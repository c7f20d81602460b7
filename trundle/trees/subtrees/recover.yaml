mission: recover
description: An interruption for the top of a priority. Deals with being lost, stuck or at a hazard.
tree:
  when: {or: [is_lost, is_stuck, at_hazard]}
  do:
    priority:
      - when: is_stuck
        do: get_unstuck
      - when: is_lost
        do: {retry: 6, do: relocalise, between: wander}
      - when: at_hazard
        do: back_away
