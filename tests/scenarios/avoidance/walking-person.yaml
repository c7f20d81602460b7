scenario: a person who walks up the robot's way is driven round
mission: go-to
world: ../corridor.yaml
set: {x: -4.2 m, y: 0}
seeds: 20
events:
  - {during: go_to, after: 4 s, walk: {path: [[3.6, 0.35], [1, 0.35]], speed: 0.25 m/s}}
expect:
  ran: [go_to, dqn, go_to]
  hand_offs: ">= 1"
  collisions: 0
  clearance_m: ">= 4.8 cm"
  seconds: "< 36 s"
