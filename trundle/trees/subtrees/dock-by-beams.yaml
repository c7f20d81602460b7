mission: dock-by-beams
description: Drive onto the dock by its beams. Searches for one that is not known or has been moved.
parameters:
  tries: 4
tree:
  sequence:
    - find_dock
    - use: reach-the-dock
    - retry: $tries
      do: {timeout: 1 min, do: dock}
      between:
        sequence:
          - wait_for_power
          - when: {not: is_docked}
            do:
              sequence:
                - use: leave-the-dock
                - wait: 5 s
                - {when: {not: {battery_below: 2%}}, do: {optional: search_for_dock}}
                - go_to_dock
