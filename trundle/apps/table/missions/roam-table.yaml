mission: roam-table
description: Roam about a table inside its fence, going round it now and then to undo drift.
robot: tabletop
world: desk
parameters:
  fence: none      # or the fence.yaml of map-table; with none, the table is mapped first
  margin: 2 cm     # from the outline to the fence
  rounds: 2
  distance: 3 m    # that the wheels roll in a round
tree:
  sequence:
    - recall_fence: $fence
    - when: {not: has_fence}
      do: {use: map-table}
    - repeat: $rounds
      do:
        sequence:
          - when: {fence_is_stale: $distance}
            do: {sequence: [{use: go-round-table}, place_fence]}
          - keep_inside_fence: $margin
          - priority:
              - when: opposite_corners_off
                do: give_up_at_edge
              - when: is_stuck
                do: get_unstuck
              - fence_is_stale: $distance
              - repeat: forever
                do: {sequence: [turn_at_random, drive_to_fence]}
          - back_off    # if the round ended at an edge
