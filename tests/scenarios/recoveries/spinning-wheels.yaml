scenario: wheels that spin in place end the run within two minutes
mission: clean-home
world: ../two-rooms.yaml
limit: 160 s
events:
  - {at: 40 s, slip: 100%}
expect: {status: failure, reason: getting nowhere}
