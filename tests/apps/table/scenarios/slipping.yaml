scenario: wheels that slip make no false outline
mission: map-table
world: round-desk
events:
  - {at: 40 s, slip: 40%, for: 15 s}
expect: {status: failure, reason: the wheels may have slipped, falls: 0}
