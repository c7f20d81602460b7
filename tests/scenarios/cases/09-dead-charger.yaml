scenario: a dead charger gets a few tries, then a stated failure
mission: map-home
world: ../two-rooms.yaml
events:
  - {during: explore, kill_dock: charger}
expect:
  status: failure
  reason: the dock does not charge
  times: {dock: 4}
  collisions: 0
