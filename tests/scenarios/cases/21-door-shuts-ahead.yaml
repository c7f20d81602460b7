scenario: shut out of a room, the robot docks and does not claim success
world: ../two-rooms.yaml
tree:
  try:
    sequence: [{use: find-the-rooms}, {use: reach-the-dock}, {wait: 1 s}, {use: clean-the-rest}]
  finally: {use: return-to-dock}
events:
  - {during: wait, shut: door}
expect:
  status: failure
  reason: can no longer be reached
  docked: true
  coverage_error: "<= 1%"
