mission: clean-spot
description: Clean a circle round where the robot stands, and stay there.
parameters:
  radius: 75 cm
  heed_dirt: true
tree:
  priority:
    - use: recover
    - sequence:
        - use: leave-the-dock
        - choose_spot: $radius
        - heed_dirt: $heed_dirt
        - explore
        - use: clean-the-floor
