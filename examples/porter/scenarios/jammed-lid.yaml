scenario: a lid that does not move fails the mission
plugins: [../porter]   # not needed once the package is installed
mission: carry-tray
events:
  - {at: 1 s, fail: lid}
expect: {status: failure, reason: "set_lid: timed out"}
