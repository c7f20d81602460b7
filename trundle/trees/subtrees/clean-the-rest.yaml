mission: clean-the-rest
description: Map and clean whatever has come to light, or been left, anywhere in the home.
tree:
  sequence: [explore, clean_edges, clean_s_pattern, clean_missed]
