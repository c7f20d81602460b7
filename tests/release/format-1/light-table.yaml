format: 1
episodes: 30
light_table:    # where the light is: [straight, left, right]
  ahead:        [ 0.594536,  0.513991,  0.398518]
  ahead left:   [ 0.365614,  1.285440, -0.204868]
  left:         [ 0.427184,  1.205912, -0.510000]
  behind left:  [ 0.330779,  1.205242, -0.300000]
  behind:       [-0.135447,  0.517483,  0.000000]
  behind right: [ 0.191502, -0.449802,  0.836758]
  right:        [ 0.438642, -0.426750,  1.447091]
  ahead right:  [ 0.545736, -0.329817,  1.443235]
