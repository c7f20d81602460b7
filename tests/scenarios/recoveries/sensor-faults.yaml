scenario: each sensor fails in its own way, and the job is done all the same
mission: clean-home
world: ../two-rooms.yaml
events:
  - {at: 20 s, fail: gyro, as: nan, for: 3 s, then: {stopped: 0.5 s}}
  - {at: 35 s, fail: wheels, as: frozen, for: 5 s}
  - {at: 55 s, fail: cliff, as: late, for: 3 s, then: {stopped: 0.2 s}}
  - {at: 70 s, fail: lidar, as: noisy, for: 5 s, then: {stopped: 0.5 s}}
  - {at: 90 s, fail: cliff, as: noisy, for: 10 s}
  - {at: 110 s, fail: gyro, as: frozen, for: 3 s, then: {stopped: 0.5 s}}
  - {at: 130 s, fail: lidar, as: nan, for: 3 s, then: {stopped: 0.5 s}}
  - {at: 150 s, fail: wheels, as: noisy, for: 10 s}
  - {during: dock, fail: dock_beams, as: noisy, for: 10 s}
expect:
  pose_rmse_m: "<= 1.7 mm"
  docked: true
  collisions: 0
  coverage: ">= 98%"
