scenario: the fuzzy rules take the marble hunter round a box that lands in its way
mission: collect-marbles
world: annex.yaml
seeds: 10
limit: 5 min
events:
  - {during: go_to_marble, after: 1.5 s, place: {box: [50 cm, 50 cm], ahead: 2 m}}
expect:
  marbles_collected: 3
  collisions: 0
  ran: [go_to_marble, fuzzy, pick_up_marble]
