mission: return-to-dock
description: Drive to the dock and onto it. Does nothing if the robot is docked.
parameters:
  tries: 4
  tries_by_sonar: 8
tree:
  priority:
    - use: recover
    - sequence:
        - wait_for_power
        - when: {not: is_docked}
          do:
            when: {has: dock_beams}
            do: {use: dock-by-beams, with: {tries: $tries}}
            else: {use: dock-by-sonar, with: {tries: $tries_by_sonar}}
