mission: clean-the-rest
description: Come back to what was blocked, missed or found late. Fails if too much stays dirty.
parameters:
  enough: 95%
tree:
  retry: 4
  do:
    sequence:
      - doubt_hazards
      - accept_changes
      - revisit_blockages
      - explore
      - optional: find_rooms
      - clean_edges
      - clean_s_pattern
      - clean_missed
      - optional: clean_dirty_spots
      - accept_changes
      - confirm_cleaned: $enough
  between:
    sequence: [forget_blockages, {wait: 20 s}]
