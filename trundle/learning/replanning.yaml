mission: replanning
description: How `trundle evaluate` drives a course by A* alone. It never gives up.
parameters: {x: 0, y: 0}
tree:
  priority:
    - {use: avoid, with: {method: replan}}
    - repeat: forever
      do:
        optional: {go_to: {x: $x, y: $y}}
