robot: porter
description: A tray with a lid on an Arduino base, with an RPLIDAR, an MPU-9250 and a CO2 sensor.
planner: right_angles
body:
  radius: 18 cm
drive:
  kind: differential
  track: 260 mm
  wheel_diameter: 90 mm
  counts_per_turn: 960
  max_speed: 0.4 m/s
  acceleration: 0.5 m/s2
  motor_lag: 0.1 s
  radius_error: 1%
  slip: 2%
battery: {driving: 3 h, standing: 10 h, charging: 2 h}
sensors:
  - {kind: lidar, beams: 360, rate: 5.5 Hz, min_range: 15 cm, max_range: 12 m, noise: 1 cm}
  - {kind: gyro, bias: 0.5 deg/s, noise: 0.1 deg/s}
  - {kind: co2, noise: 15}
actuators:
  - {kind: lid, travel_time: 2 s}
devices:
  - {driver: porter_board, port: /dev/ttyACM0}
  - {driver: rplidar, port: /dev/rplidar}
  - {driver: mpu9250}
settings:
  guard: {margin: 3 cm}
  speeds: {cruise: 0.3 m/s}
  air_quality: {limit: 900}
  right_angles: {turn_cost: 1 m}
