scenario: the rover notices a slippery floor, and is not misled by a magnet
robot: rover
world: test-floor
tree:
  priority:
    - when: is_slipping
      do: {beep: {}}
    - move: {distance: 2 m}
events:
  - {at: 4 s, magnet: {at: [3.5, 1.5], strength: 80 uT}, for: 3 s}
  - {at: 7 s, slip: 60%, for: 1 s}
expect: {ran: [move, beep, move], pose_rmse_m: "< 9.5 mm", collisions: 0}
