mission: return-to-dock
description: Drive to the dock and onto it. Does nothing if the robot is docked.
parameters:
  tries: 4
tree:
  priority:
    - use: recover
    - when: {not: is_docked}
      do:
        sequence:
          - use: reach-the-dock
          - retry: $tries
            do: {timeout: 1 min, do: dock}
            between:
              sequence:
                - undock
                - wait: 5 s
                - when: {has: dock_beams}
                  do: {optional: search_for_dock}
                - go_to_dock
