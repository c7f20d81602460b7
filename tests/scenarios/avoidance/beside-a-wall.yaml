scenario: a box beside the wall is driven round, not squeezed past
mission: go-to
world: ../corridor.yaml
set: {x: -4.2 m, y: 0}
seeds: 20
events:
  - {during: go_to, after: 4 s, place: {box: [40 cm, 50 cm], at: [2.6, 0.45]}}
expect:
  ran: [go_to, dqn, go_to]
  hand_offs: ">= 1"
  fall_backs: 0
  collisions: 0
  clearance_m: ">= 6.7 cm"
  seconds: "< 35 s"
