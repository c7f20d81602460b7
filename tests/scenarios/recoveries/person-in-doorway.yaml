scenario: the robot waits for a person in the doorway
world: ../two-rooms.yaml
tree:
  sequence: [{use: find-the-rooms}, {go_to: {x: -3.8, y: 0}}, {wait: 1 s}, {use: return-to-dock}]
events:
  - {during: wait, walk: {path: [[2.8, 1.5]]}, for: 30 s}
expect:
  ran: [approach_dock, dock]
  docked: true
  collisions: 0
