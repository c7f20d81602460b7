scenario: an order wakes the truck, which then finds its lamp
robot: txt1
world: test-floor
emulated: true
limit: 20 s
tree:
  sequence:
    - sleep
    - set_servos: {first: 0.5}
    - light_above: 10%
    - not: {time_left_below: 30 min}
    - arc: {radius: 1 m, angle: 30 deg}
events:
  - {at: 8 s, wake: true, then: {moving: 1 s}}
expect: {status: success, seconds: "> 10"}
