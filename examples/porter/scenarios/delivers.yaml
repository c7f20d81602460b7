scenario: the tray is opened in the meeting room
plugins: [../porter]   # not needed once the package is installed
mission: carry-tray
expect:
  visited: [meeting room]
  times: {set_lid: 2}
  stale_seconds: 0 s
  collisions: 0
