scenario: what the lidar misses is felt, backed away from and cleaned round
mission: clean-home
world: ../two-rooms.yaml
events:
  - {at: 0 s, place: {box: [30 cm, 30 cm], at: [1.7, 0.7], kind: low}}
  - {at: 0 s, place: {box: [2 cm, 60 cm], at: [4, 2.05], kind: glass}}
expect:
  docked: true
  ran: [back_away]
  collisions: ">= 2"
  avoidable_collisions: 0
  coverage: ">= 97%"
