format: 1
mission: step-out
robot: robot.yaml
world: world.yaml
parameters:
  far: 10 cm
tree:
  priority:
    - {when: at_hazard, do: back_away}
    - sequence: [{undock: $far}, {wait: 0.2 s}]
