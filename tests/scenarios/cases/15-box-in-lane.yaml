scenario: a box put down in a lane is driven round
mission: clean-home
world: ../two-rooms.yaml
events:
  - {during: clean_s_pattern, after: 8 s, place: {box: [40 cm, 40 cm], ahead: 80 cm}}
expect:
  docked: true
  collisions: 0
  coverage: ">= 97.5%"
  coverage_error: "<= 0.36%"
