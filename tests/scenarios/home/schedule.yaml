scenario: a schedule waits for its hour, and cleans once
mission: ../../../examples/07_schedule.yaml
world: room.yaml
clock: fri 08:59
limit: 7 min
expect:
  status: cancelled
  times: {clean-home: 1}
  dirt_removed: ">= 98%"
  charging_seconds: ">= 2 min"
  docked: true
