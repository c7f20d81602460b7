scenario: without a battery reading the robot does not start
mission: clean-home
world: ../two-rooms.yaml
events:
  - {at: 0 s, fail: battery}
expect:
  status: failure
  reason: battery gauge
  distance_m: 0
  never_ran: [undock]
