scenario: carried to the other room, the robot finds itself and finishes
mission: clean-home
world: ../two-rooms.yaml
events:
  - during: clean_s_pattern
    after: 4 s
    pick_up: {to: [1.2, 0.8], turn: 140 deg}
    then: {stopped: 0.1 s, relocalise: 5 s}
expect:
  pose_rmse_m: "<= 1.5 mm"
  docked: true
  collisions: 0
  coverage: ">= 97.9%"
