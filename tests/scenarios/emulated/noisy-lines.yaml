scenario: two rooms are cleaned with 1% of all bytes damaged
mission: clean-home
world: ../two-rooms.yaml
emulated: true
events:
  - {at: 0, garble: 1%}
expect: {status: success, docked: true, coverage: ">= 97.8%", collisions: 0, falls: 0}
