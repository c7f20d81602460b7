format: 1
robot: txt1
description: The MARHES TXT-1, a truck of 51 by 38.5 cm that steers both axles.
map_cell: 4 cm

body:
  radius: 32 cm    # round its corners
  comfortable_gap: 20 cm

drive:
  kind: steered
  axles: both
  wheelbase: 33 cm
  turning_radius: 56 cm
  steering_lag: 0.2 s
  steering_error: 1.5 deg
  track: 280 mm
  wheel_diameter: 165 mm
  counts_per_turn: 1000
  max_speed: 1 m/s
  acceleration: 1 m/s2
  motor_lag: 0.15 s
  radius_error: 1%
  slip: 3%

battery:
  driving: 60 min
  standing: 3 h
  charging: 90 min
  sleeping: 4 h

power:
  cells: 3
  sag: 0.8 V
  rails:
    esc: {volts: 7.2 V, feeds: [drive]}

sensors:
  - kind: lidar
    at: [20 cm, 0]
    field_of_view: 240 deg
    beams: 1024
    rate: 10 Hz
    min_range: 2 cm
    max_range: 5.6 m
    noise: 1 cm
    noise_share: 1%
    lost: 1%
  - kind: gyro
    bias: 0.2 deg/s
    drift: 0.01 deg/s
    noise: 0.1 deg/s
  - kind: light
    at: [[0.2286, 0.127], [0.2286, -0.127], [-0.2286, 0.127], [-0.2286, -0.127]]
    noise: 1%
  - kind: pose_feed

devices:
  - driver: txt1
    port: /dev/txt1
    speed_pid: [0.8, 4, 0]    # all tuned in the simulator; tune them again on the truck
    turn_pids:
      - [0.1 m/s, 4, 20, 0]
      - [0.2 m/s, 3, 14, 0]
      - [0.35 m/s, 1.8, 8.5, 0]
      - [0.6 m/s, 1.1, 5, 0]
      - [1 m/s, 0.6, 3, 0]
    batteries: [main, esc]
    esc: esc
  - {driver: urg, port: /dev/ttyACM0}
  - {driver: gx2, port: /dev/gx2, bias: 0 deg/s}
  - {driver: mcp3021, select: [7, 8, 9, 10], light: [0, 1, 2, 3]}
  - {driver: udp_pose, port: 5005}
