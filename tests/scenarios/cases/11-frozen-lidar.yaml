scenario: a frozen lidar stops the robot, which goes on when it returns
mission: clean-home
world: ../two-rooms.yaml
events:
  - {during: clean_s_pattern, after: 5 s, fail: lidar, as: frozen, for: 10 s, then: {stopped: 0.5 s}}
expect:
  docked: true
  collisions: 0
  coverage: ">= 98%"
