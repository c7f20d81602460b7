scenario: the fuzzy rules take the marble hunter round a box that lands before it at full speed
mission: collect-marbles
world: aisle.yaml
limit: 2 min
events:
  - {during: go_to_marble, after: 2 s, place: {box: [50 cm, 50 cm], ahead: 1.8 m}}
expect:
  marbles_collected: 1
  collisions: 0
  fall_backs: 0
  ran: [go_to_marble, fuzzy, pick_up_marble]
