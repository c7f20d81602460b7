scenario: shut in, the robot cleans what it can and says why it stops
mission: clean-home
world: ../two-rooms.yaml
events:
  - {in_room: far, after: 3 s, shut: door}
expect:
  status: failure
  reason: there is no way to the dock
  docked: false
  collisions: 0
  coverage: ">= 47.8%"    # the far room is 43% of the floor
