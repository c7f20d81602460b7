mission: escape-hazards
description: An interruption for the top of a priority. Backs away from drops and bumps.
tree:
  when: {or: [cliff_ahead, bumped]}
  do: back_away
