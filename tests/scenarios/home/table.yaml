scenario: on a table no wheel comes near the edge, and a spill is lifted
mission: clean-room
world: table
events:
  - {at: 1 s, spill: {at: [2.4, 1.9], grains: 500}}
expect:
  docked: true
  falls: 0
  edge_gap_m: ">= 3.3 cm"
  coverage: ">= 96.8%"
  worst_heap_removed: ">= 96%"
  estimate_error: "<= 5 min"
