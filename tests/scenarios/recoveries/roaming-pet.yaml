scenario: a roaming pet is never touched
mission: clean-home
world: ../two-rooms.yaml
events:
  - {during: explore, after: 4 s, walk: {who: pet}, for: 3 min}
expect:
  docked: true
  collisions: 0
  coverage: ">= 98.2%"
