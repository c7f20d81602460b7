format: 1
robot: sonar-cart
description: No lidar, but sonars, a magnetometer and a display, all on the Pi's own pins.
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

power:
  cells: 3
  sag: 0.4 V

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

devices:
  - {driver: h_bridge, left: [5, 6], right: [13, 19], enable: 26, free_speed: 0.45 m/s}
  - {driver: quadrature, left: [17, 27], right: [22, 23]}
  - {driver: hc_sr04, pins: [[24, 25], [20, 21], [12, 16]]}
  - {driver: cliff_pins, pins: [14, 15]}
  - {driver: bumper_pins, pins: [4]}
  - {driver: mpu9250, bias: 0 deg/s}
  - driver: mcp3021
    select: [7, 8, 9, 10]
    channels:
      main: {input: 0, gain: 5.7, offset: 0 V}
      charger: {input: 1, gain: 5.7, offset: 0 V}
  - {driver: output_pins, vacuum: 11, buzzer: 18}
  - {driver: oled}
