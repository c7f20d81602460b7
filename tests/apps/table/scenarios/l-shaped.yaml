scenario: an L-shaped table is learnt, though a wheel sticks and the sensors fall silent
mission: map-table
world: corner-desk
events:
  - {at: 20 s, fail: cliff, for: 3 s, then: {stopped: 0.5 s}}
  - {at: 40 s, stick: left, for: 5 s}
expect:
  falls: 0
  outline_iou: ">= 97.7%"
  table_size_error_m: "<= 7.2 mm"
  ran: [get_unstuck, learn_table]
