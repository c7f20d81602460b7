mission: clean-the-floor
description: Clean the floor that has been chosen, in one go. Fails if too much stays dirty.
parameters:
  enough: 95%
tree:
  retry: 4
  do:
    sequence:
      - {optional: clean_edges}
      - {optional: clean_s_pattern}
      - doubt_hazards
      - {optional: clean_missed}
      - {optional: clean_dirty_spots}
      # In a map made by sonar a tight gap can close behind the robot, and hide the rest.
      - when: {and: [{not: {has: lidar}}, has_dock]}
        do: {use: reach-the-dock}
      - accept_changes
      - confirm_cleaned: $enough
  between:
    sequence: [forget_blockages, {wait: 5 s}]
