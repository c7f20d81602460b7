mission: sound-out-room
description: Map the room that the robot stands in by sonar, and from then on keep it from leaving.
tree:
  sequence:
    - optional:
        repeat: forever
        do: {sequence: [look_around, go_to_lookout]}
    - keep_within_walls
