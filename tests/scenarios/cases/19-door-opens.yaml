scenario: a door that was shut during mapping is open now
mission: clean-home
world: ../two-rooms.yaml
events:
  - {at: 0 s, shut: door}
  - {during: clean_edges, open: door}
expect:
  rooms_found: 2
  ran: [choose_rooms, clean_edges, explore, find_rooms]
  visited: [far]
  docked: true
  collisions: 0
  coverage: ">= 98%"
