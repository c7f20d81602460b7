scenario: a full room is left again, with the lid shut
plugins: [../porter]   # not needed once the package is installed
mission: carry-tray
events:
  - {at: 1 s, meeting: {room: meeting room, people: 8}}
expect:
  ran: [go_to, go_to_fresh_air]
  never_ran: [set_lid]
  stale_seconds: "< 40 s"
  collisions: 0
