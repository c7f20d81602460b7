scenario: a marble that is seen, and then walled off, is given up and fails the finished search
mission: collect-marbles
world: aisle.yaml
limit: 3 min
events:
  - {during: go_to_marble, place: {box: [20 cm, 3.4 m], at: [7.5, 1.75]}}
expect:
  status: failure
  reason: could not be reached
  marbles_collected: 0
  collisions: 0
  ran: [go_to_marble, give_up_marble, go_to_viewpoint]
