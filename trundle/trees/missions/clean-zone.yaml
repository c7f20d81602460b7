mission: clean-zone
description: Clean zones that are marked in home.yaml, and end on the dock.
parameters:
  zones: all        # or some, as in table,doormat
  low_battery: 20%
  heed_dirt: true
tree:
  try:
    priority:
      - use: recover
      - use: recharge-when-low
        with: {level: $low_battery}
      - sequence:
          - use: find-the-rooms
          - choose_zones: $zones
          - heed_dirt: $heed_dirt
          - estimate_time: $low_battery
          - go_to_job
          - use: clean-the-floor
  finally: {use: end-the-job}
