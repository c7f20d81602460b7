scenario: the guard stops short of what only sonars can hear
robot: ../../robots/sonar-cart.yaml
world: test-floor
emulated: true
tree:
  sequence:
    - invert: {arc: {radius: 100 m, angle: 5 deg}}
    - echo_within: 10 cm
expect: {status: success, collisions: 0, distance_m: "> 3.5"}
