format: 1
fuzzy: avoid
description: Make for the goal, and keep to the edge of whatever is in the way.

# A term is a triangle of three corners, or a trapezium of four. Left is positive.
range:                    # of the inputs left, centre and right, from the body's rim
  very close: [0, 0, 7 cm, 16 cm]
  close: [7 cm, 16 cm, 25 cm, 45 cm]
  far: [25 cm, 45 cm, 1 m, 1 m]
goal:                     # its bearing
  far right: [-180 deg, -180 deg, -70 deg, -25 deg]
  right: [-70 deg, -25 deg, 0]
  ahead: [-25 deg, 0, 25 deg]
  left: [0, 25 deg, 70 deg]
  far left: [25 deg, 70 deg, 180 deg, 180 deg]
turn:                     # the robot's own, as a share like `steering`
  right: [-100%, -100%, -10%, -4%]
  none: [-10%, -4%, 4%, 10%]
  left: [4%, 10%, 100%, 100%]
speed:                    # a share of the top speed
  brake: [-30%, 0, 30%]
  slow: [20%, 45%, 70%]
  full: [75%, 100%, 125%]
steering:                 # the rim's speed in the turn, as a share of the top speed
  hard right: [-90%, -70%, -50%]
  right: [-60%, -40%, -20%]
  soft right: [-35%, -15%, 5%]
  straight: [-20%, 0, 20%]
  soft left: [-5%, 15%, 35%]
  left: [20%, 40%, 60%]
  hard left: [50%, 70%, 90%]

rules:
  - {if: {centre: very close}, then: {speed: brake}}
  - {if: {centre: close}, then: {speed: slow}}
  - {if: {centre: far}, then: {speed: full}}

  # Something ahead, and one side is freer: turn to that side.
  - {if: {centre: [very close, close], left: far, right: [very close, close]}, then: {steering: hard left}}
  - {if: {centre: [very close, close], left: [very close, close], right: far}, then: {steering: hard right}}
  - {if: {centre: [very close, close], left: close, right: very close}, then: {steering: left}}
  - {if: {centre: [very close, close], left: very close, right: close}, then: {steering: right}}

  # Otherwise a turn that has begun goes on until the way is free. That is the way out of a corner.
  - {if: {centre: very close, turn: [left, none]}, then: {steering: hard left}}
  - {if: {centre: very close, turn: right}, then: {steering: hard right}}
  - {if: {centre: close, left: close, right: close, turn: [left, none]}, then: {steering: left}}
  - {if: {centre: close, left: close, right: close, turn: right}, then: {steering: right}}
  - {if: {centre: close, left: far, right: far, turn: [left, none]}, then: {steering: left}}
  - {if: {centre: close, left: far, right: far, turn: right}, then: {steering: right}}
  - {if: {centre: close, left: very close, right: very close}, then: {steering: straight}}

  # Along an edge: not too near it, and not toward a goal that lies through it.
  - {if: {centre: far, left: very close}, then: {steering: soft right}}
  - {if: {centre: far, right: very close}, then: {steering: soft left}}
  - {if: {centre: far, left: close, goal: [left, far left]}, then: {steering: soft left}}
  - {if: {centre: far, right: close, goal: [right, far right]}, then: {steering: soft right}}

  # In the open.
  - {if: {centre: far, left: far, goal: far left}, then: {steering: hard left}}
  - {if: {centre: far, left: far, goal: left}, then: {steering: left}}
  - {if: {centre: far, goal: ahead}, then: {steering: straight}}
  - {if: {centre: far, right: far, goal: right}, then: {steering: right}}
  - {if: {centre: far, right: far, goal: far right}, then: {steering: hard right}}
