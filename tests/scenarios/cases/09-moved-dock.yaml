scenario: a dock that was moved half a metre is found
mission: visit-rooms
world: ../two-rooms.yaml
seeds: 2
events:
  - {in_room: far, move_dock: 50 cm}
expect: {docked: true, collisions: 0}
