scenario: with all corners off the table it stops and says why
mission: map-table
events:
  - {at: 5 s, pick_up: {}, then: {stopped: 0.2 s}}
expect: {status: failure, reason: has been picked up, falls: 0}
