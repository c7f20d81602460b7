scenario: a recharge waits at the berth for a charger that failed while the robot was away
world: ../by-stairs.yaml
battery: 50%
tree: {sequence: [undock, {use: recharge, with: {level: 51%}}]}
events:
  - {during: undock, kill_dock: charger, for: 4 min}
expect: {status: success, distance_m: "< 8 m"}
