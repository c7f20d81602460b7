mission: return-to-dock
description: Drive to the dock and onto it. Does nothing if the robot is docked.
parameters:
  tries: 4
tree:
  priority:
    - use: escape-hazards
    - when: {not: is_docked}
      do:
        retry: $tries
        do:
          sequence:
            - undock            # after a miss, back off before lining up again
            - go_to_dock
            - timeout: 1 min
              do: dock
