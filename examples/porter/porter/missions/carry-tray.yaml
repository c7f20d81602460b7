mission: carry-tray
description: Take the tray to a point and open it, unless the air there is stuffy.
robot: porter
world: office
parameters:
  x: 3.5 m
  y: 0 m
tree:
  priority:
    - use: recover
    - sequence:
        - go_to: {x: $x, y: $y}
        - when: air_is_stuffy
          do: go_to_fresh_air
          else:
            sequence:
              - {timeout: 5 s, do: {set_lid: 100%}}
              - wait: 3 s
              - {timeout: 5 s, do: {set_lid: 0%}}
