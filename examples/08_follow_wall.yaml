# trundle test examples/08_follow_wall.yaml
scenario: a robot with sonars follows the walls of a room, round a cupboard
robot: 08_sonar_cart.yaml
world: 08_alcove.yaml
tree:
  sequence:
    - undock
    - turn: 150 deg
    - follow_wall: {distance: 7 m, side: right, brush: true}
expect: {status: success, collisions: 0, clearance_m: "> 2.2 cm", coverage: "> 42%"}
