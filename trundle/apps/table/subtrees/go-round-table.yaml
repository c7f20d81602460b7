mission: go-round-table
description: Feel the way once round a table, with its edge on the right or the left.
robot: tabletop
world: desk
parameters:
  edge: right
tree:
  sequence:
    - begin_lap: $edge
    - priority:
        - when: opposite_corners_off
          do: give_up_at_edge
        - when: is_stuck
          do: get_unstuck
        - has_gone_round
        - repeat: forever
          do:
            sequence:
              - drive_to_edge
              - when: at_edge
                do: {sequence: [note_edge, feel_into_corner, back_off]}
              - turn_along_edge
