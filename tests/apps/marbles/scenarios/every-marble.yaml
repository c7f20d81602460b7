scenario: marbles are fetched from a doorway, from behind the robot and from round a corner
mission: collect-marbles
world: annex.yaml
limit: 5 min
expect:
  marbles_collected: 3
  collisions: 0
  visited: [hall, back]
  ran: [relocalise, go_to_marble, pick_up_marble]
  never_ran: [give_up_marble]
