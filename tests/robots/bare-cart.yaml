format: 1
robot: bare-cart
description: Nothing but encoders, and a cliff sensor at each corner.

body:
  radius: 12.8 cm    # round its corners

drive:
  kind: differential
  track: 130 mm
  wheel_diameter: 42 mm
  counts_per_turn: 140
  max_speed: 0.25 m/s
  acceleration: 0.8 m/s2
  motor_lag: 0.08 s
  radius_error: 0.5%
  slip: 1%

battery:
  cleaning: 120 min
  driving: 120 min
  standing: 5 h
  charging: 90 min

power:
  cells: 2
  sag: 0.2 V

sensors:
  - kind: cliff
    at: [[10 cm, 8 cm], [10 cm, -8 cm], [-10 cm, 8 cm], [-10 cm, -8 cm]]

devices:
  - {driver: h_bridge, left: [5, 6], right: [13, 19], enable: 26, free_speed: 0.35 m/s}
  - {driver: quadrature, left: [17, 27], right: [22, 23]}
  - {driver: cliff_pins, pins: [12, 16, 20, 21]}
  - driver: mcp3021
    select: [7, 8, 9, 10]
    channels:
      main: {input: 0, gain: 3.2, offset: 0 V}
