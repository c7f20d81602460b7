mission: return-to-dock
description: Drive to the dock and onto it. Does nothing if the robot is docked.
parameters:
  tries: 4
  tries_by_sonar: 8
tree:
  priority:
    - use: recover
    - when: {not: is_docked}
      do:
        sequence:
          - use: reach-the-dock
          - when: {has: dock_beams}
            do:
              retry: $tries
              do: {timeout: 1 min, do: dock}
              between:
                sequence: [undock, {wait: 5 s}, {optional: search_for_dock}, go_to_dock]
            else:
              retry: $tries_by_sonar
              do:
                sequence: [look_around, {timeout: 1 min, do: dock}]
              between:
                sequence: [undock, go_to_dock]
