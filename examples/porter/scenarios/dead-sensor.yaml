scenario: a CO2 sensor that gives nonsense is not believed
plugins: [../porter]   # not needed once the package is installed
mission: carry-tray
events:
  - {at: 5 s, meeting: {room: meeting room}}
  - {at: 5 s, fail: co2, as: nan}
expect:
  never_ran: [go_to_fresh_air]
  stale_seconds: "> 10 s"
