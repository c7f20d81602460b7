format: 1
robot: vacuum
description: A Roomba 600 or Create 2 carrying an RPLIDAR A1 and an MPU-9250.

body:
  radius: 17 cm
  head_width: 25 cm

drive:
  kind: differential
  track: 235 mm
  wheel_diameter: 72 mm
  counts_per_turn: 508.8
  max_speed: 0.3 m/s
  acceleration: 0.5 m/s2
  motor_lag: 0.1 s
  radius_error: 1%
  slip: 2%

battery:
  cleaning: 90 min
  driving: 150 min
  standing: 8 h
  charging: 90 min

sensors:
  - kind: lidar
    beams: 360
    rate: 5.5 Hz
    min_range: 15 cm
    max_range: 12 m
    noise: 1 cm
    noise_share: 1%
    lost: 2%
  - kind: gyro
    bias: 0.5 deg/s
    drift: 0.02 deg/s
    noise: 0.1 deg/s
  - kind: cliff
    at: [[9.5 cm, 13.5 cm], [15.5 cm, 5 cm], [15.5 cm, -5 cm], [9.5 cm, -13.5 cm]]
  - kind: bumper
    arcs: [[-10 deg, 90 deg], [-90 deg, 10 deg]]
  - kind: lift
  - kind: dirt
    noise: 2%
  - kind: dock_beams
    at: [15 cm, 0]
    lost: 5%

devices:
  - {driver: roomba, port: /dev/roomba, brc: 17}
  - {driver: rplidar, port: /dev/rplidar, mode: express}
  - {driver: mpu9250, bias: 0 deg/s}
