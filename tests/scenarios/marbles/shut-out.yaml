scenario: a marble that is seen, and then shut away, is given up and the search goes on
mission: collect-marbles
world: annex.yaml
seeds: 10
limit: 5 min
events:
  - {during: go_to_marble, place: {box: [20 cm, 5.7 m], at: [7, 3]}}
expect:
  marbles_collected: 1
  collisions: 0
  never_visited: [back]
