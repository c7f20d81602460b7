mission: recharge
description: Go back to the dock, charge, and come off it again.
parameters:
  level: 95%
tree:
  sequence:
    - retry: 3
      do:
        sequence: [{use: return-to-dock}, {charge: $level}]
    - use: leave-the-dock
