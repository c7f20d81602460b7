mission: map-table
description: Feel the way round a table, learn its outline, and save that as a fence.
robot: tabletop
world: desk
tree:
  sequence:
    # A lap each way tells wheels of unequal size from a table that is not square.
    - use: go-round-table
      with: {edge: right}
    - use: go-round-table
      with: {edge: left}
    - learn_table
