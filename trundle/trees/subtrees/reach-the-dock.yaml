mission: reach-the-dock
description: Drive to the front of the dock. Where the way is shut, go up to it and wait a while.
tree:
  retry: 6
  do: go_to_dock
  between:
    sequence: [forget_blockages, {doubt_hazards: 0 s}, {optional: approach_dock}, {wait: 20 s}]
