format: 1
scenario: it stands while the lidar is silent
mission: mission.yaml
set: {far: 30 cm}
events:
  - {during: undock, after: 0.5 s, fail: lidar, for: 1 s, then: {stopped: 0.5 s}}
expect: {collisions: 0, distance_m: ">= 25 cm", ran: [undock]}
