format: 1
robot: rover
description: A tracked rover with an RPLIDAR A1, monitored cells, switched rails and a backup pack.

body:
  radius: 20 cm

drive:
  kind: differential
  track: 260 mm
  wheel_diameter: 50 mm
  counts_per_turn: 1320
  max_speed: 0.4 m/s
  acceleration: 0.6 m/s2
  motor_lag: 0.1 s
  radius_error: 1%
  slip: 10%

battery:
  cleaning: 100 min
  driving: 100 min
  standing: 5 h
  charging: 120 min
  sleeping: 20 h

power:
  cells: 3
  sag: 0.6 V
  backup: true
  rails:
    motors: {volts: 12 V, feeds: [drive]}
    lidar: {volts: 5 V, feeds: [lidar]}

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
  - kind: magnetometer
    noise: 0.6 uT
    offset: 20 uT

devices:
  - {driver: h_bridge, left: [5, 6], right: [13, 19], enable: 26, free_speed: 0.6 m/s}
  - {driver: encoder_board, port: /dev/serial0}
  - {driver: rplidar, port: /dev/rplidar, mode: express}
  - {driver: mpu9250, bias: 0 deg/s}
  - driver: mcp3021
    select: [7, 8, 9, 10]
    enable: 11
    channels:
      main: {input: 0, gain: 5.7, offset: 0 V}
      backup: {input: 1, gain: 5.7, offset: 0 V}
      charger: {input: 2, gain: 5.7, offset: 0 V}
      cell 1: {input: 3, gain: 2, offset: 0 V}
      cell 2: {input: 4, gain: 3.2, offset: 0 V, above: 3}
      cell 3: {input: 5, gain: 5.7, offset: 0 V, above: 4}
      motors: {input: 6, gain: 5.7, offset: 0 V}
      lidar: {input: 7, gain: 2, offset: 0 V}
  - {driver: output_pins, buzzer: 18, backup: 25, rails: {motors: 23, lidar: 24}}
