mission: seek-light
description: Learn to drive toward a light, and then try out what has been learnt.
robot: txt1
world: light-arena
parameters:
  episodes: 30
  tests: 20
  credit: sensed    # or commanded: which action a reward is put down to
  table: none       # or an earlier run's light-table.yaml, to go on from
  light_x: 0 m      # where the pose feed has the light
  light_y: 0 m
  boundary: 3.5 m   # from the light
tree:
  priority:
    - use: recover
    - sequence:
        - mark_out_arena: {x: $light_x, y: $light_y, radius: $boundary}
        - recall_light_table: $table
        - repeat: $episodes
          do:
            sequence:
              - {retry: 4, do: go_to_start}
              - wait: 1.5 s    # for the smoothed light to catch up
              - learn_to_seek_light: $credit
        - repeat: $tests
          do:
            sequence:
              - {retry: 4, do: go_to_start}
              - wait: 1.5 s
              - seek_light
