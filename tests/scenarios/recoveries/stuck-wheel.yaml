scenario: a stuck wheel is rocked until it is free
mission: clean-home
world: ../two-rooms.yaml
events:
  - {during: clean_edges, after: 6 s, stick: left, for: 12 s, then: {get_unstuck: 1 s}}
  - {during: clean_s_pattern, after: 3 s, slip: 80%, for: 6 s}
expect:
  pose_rmse_m: "<= 2.4 mm"
  docked: true
  collisions: 0
  coverage: ">= 97.9%"
