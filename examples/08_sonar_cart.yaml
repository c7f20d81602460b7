format: 1
robot: sonar-cart
description: A vacuum with three sonars in place of a lidar.
follower: goal_seeking

body:
  radius: 15 cm
  head_width: 22 cm

drive:
  kind: differential
  track: 220 mm
  wheel_diameter: 65 mm
  counts_per_turn: 150
  max_speed: 0.3 m/s
  acceleration: 0.5 m/s2
  motor_lag: 0.1 s
  radius_error: 1%
  slip: 2%

battery:
  cleaning: 60 min
  driving: 120 min
  standing: 6 h
  charging: 120 min

sensors:
  - kind: sonar
    at: [[10.72 cm, 9 cm], [14 cm, 0], [10.72 cm, -9 cm]]    # 40 degrees apart
    cone: 30 deg
    min_range: 2 cm
    max_range: 4 m
    noise: 3 mm
    slant: 25 deg
    edge_range: 1 m
  - kind: gyro
    bias: 0.5 deg/s
    drift: 0.02 deg/s
    noise: 0.1 deg/s
  - kind: magnetometer
    noise: 0.6 uT
    offset: 20 uT
  - kind: cliff
    at: [[8.4 cm, 12.4 cm], [8.4 cm, -12.4 cm]]    # outboard of the wheels, to feel a grazed edge
  - kind: bumper
    arcs: [[-90 deg, 90 deg]]
