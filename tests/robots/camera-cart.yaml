format: 1
robot: camera-cart
description: A fast robot with a lidar and a camera.

map_cell: 8 cm

body:
  radius: 22 cm
  comfortable_gap: 50 cm

drive:
  kind: differential
  track: 340 mm
  wheel_diameter: 165 mm
  counts_per_turn: 1320
  max_speed: 1.2 m/s
  acceleration: 1.2 m/s2
  motor_lag: 0.1 s
  radius_error: 1%
  slip: 2%

battery:
  cleaning: 120 min
  driving: 120 min
  standing: 6 h
  charging: 120 min

power:
  cells: 3
  sag: 0.6 V

sensors:
  - kind: lidar
    field_of_view: 260 deg   # the camera's mast stands behind it
    beams: 360
    rate: 5.5 Hz
    min_range: 15 cm
    max_range: 10 m
    noise: 1 cm
    noise_share: 1%
    lost: 2%
  - kind: gyro
    bias: 0.5 deg/s
    drift: 0.02 deg/s
    noise: 0.1 deg/s
  - kind: camera

devices:
  - {driver: h_bridge, left: [5, 6], right: [13, 19], enable: 26, free_speed: 1.6 m/s}
  - {driver: encoder_board, port: /dev/serial0}
  - {driver: rplidar, port: /dev/rplidar, mode: express}
  - {driver: mpu9250, bias: 0 deg/s}
  - {driver: camera}
  - driver: mcp3021
    select: [7, 8, 9, 10]
    channels:
      main: {input: 0, gain: 5.7, offset: 0 V}
