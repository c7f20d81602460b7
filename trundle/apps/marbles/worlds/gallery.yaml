format: 1
world: gallery
description: Seven rooms in 30 by 20 m, some of which usually hold more marbles than others.

wall_thickness: 30 cm
walls:
  - [[0, 0], [30, 0], [30, 20], [0, 20], [0, 0]]
  - [[0, 8], [22, 8]]               # the south rooms | hall
  - [[0, 12.5], [22, 12.5]]         # hall | the north rooms
  - [[22, 0], [22, 20]]             # the rest | the east rooms
  - [[9, 0], [9, 8]]                # office | workshop
  - [[13, 12.5], [13, 20]]          # library | studio
  - [[22, 7], [30, 7]]              # store | atrium

doors:
  - {name: office, at: [2.5, 8], width: 2 m}
  - {name: workshop, at: [17, 8], width: 2.4 m}
  - {name: library, at: [7, 12.5], width: 2.4 m}
  - {name: studio, at: [13, 17.5], width: 2 m}
  - {name: atrium, at: [22, 10.25], width: 2.4 m}
  - {name: store, at: [27.5, 7], width: 2 m}

rooms:
  - {name: hall, at: [11, 10.25], box: [22, 4.5], marbles: 0.2}
  - {name: office, at: [4.5, 4], box: [9, 8], marbles: 0.3}
  - {name: workshop, at: [15.5, 4], box: [13, 8], marbles: 1.5}
  - {name: library, at: [6.5, 16.25], box: [13, 7.5], marbles: 0.5}
  - {name: studio, at: [17.5, 16.25], box: [9, 7.5], marbles: 2}
  - {name: atrium, at: [26, 13.5], box: [8, 13], marbles: 0.5}
  - {name: store, at: [26, 3.5], box: [8, 7], marbles: 3}

furniture:
  - {name: desk, at: [7.6, 0.75], box: [2.5, 1.2]}
  - {name: bench, at: [13, 3.5], box: [2.4, 1.2]}
  - {name: shelves, at: [2.65, 19.45], box: [5, 80 cm]}
  - {name: pillar, at: [26, 15.5], box: [80 cm, 80 cm]}

start: {at: [3, 10.25], facing: 0}
