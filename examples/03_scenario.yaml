# trundle test examples/03_scenario.yaml
scenario: the patrol outlasts a cat and a blind spell
mission: 01_patrol.yaml
seeds: 2
events:
  - {during: go_to, after: 5 s, walk: {who: pet}, for: 20 s}
  - {during: go_to_dock, after: 1 s, fail: lidar, for: 5 s, then: {stopped: 0.5 s}}
expect:
  docked: true
  collisions: 0
  ran: [undock, go_to, dock]
  never_visited: [kitchen]
