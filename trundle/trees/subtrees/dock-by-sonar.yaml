mission: dock-by-sonar
description: Drive onto the dock by where it was, for a robot that cannot hear its beams.
parameters:
  tries: 8
tree:
  sequence:
    - use: reach-the-dock
    - retry: $tries
      do:
        sequence: [look_around, {timeout: 1 min, do: dock}]
      between:
        sequence: [{use: leave-the-dock}, go_to_dock]
