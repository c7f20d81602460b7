scenario: the robot comes back to a room that was shut off for a while
world: ../two-rooms.yaml
tree:
  sequence:
    - use: find-the-rooms
    - use: reach-the-dock
    - wait: 2 s
    - use: clean-the-rest
    - use: return-to-dock
events:
  - {during: wait, shut: door, for: 3 min}
expect:
  times: {confirm_cleaned: ">= 2"}
  docked: true
  collisions: 0
  coverage: ">= 98.2%"
