# What you have marked in this home. Positions are metres in the robot's map; see home.png.
# A running robot takes up your changes within seconds. Uncomment what you need.
format: 1
home: "home"

# keep_out:                     # a box, circle or polygon that the body never enters
#   - {name: dog bowl, at: [1.5, -2.0], circle: 50 cm}
# virtual_walls:                # lines that it never crosses
#   - [[0.5, 1.0], [0.5, 2.2]]
# zones:                        # for: trundle run clean-zone --set zones=table
#   - {name: table, at: [-3.0, 1.0], box: [2.0, 1.5], angle: 0 deg}
# splits:                       # each cuts in two the room that its middle lies in
#   - [[-1.0, -1.0], [-1.0, 2.0]]

# Each room goes by the name at a point in it. Rooms of one name are one room.
rooms:
  - {name: room 1, at: [-0.84, 0.00]}
  - {name: room 2, at: [-2.76, -0.20]}
keep_out:
  - {name: bowl, at: [-1.5, 0.7], circle: 30 cm}
