scenario: the truck learns through its drivers
mission: seek-light
set: {episodes: 1, tests: 1, boundary: 2 m}
emulated: true
expect:
  collisions: 0
  ran: [go_to_start, learn_to_seek_light, go_to_start, seek_light]
