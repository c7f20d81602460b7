scenario: through the driver, it stops while the board is unplugged and then goes on
plugins: [../porter]   # not needed once the package is installed
mission: carry-tray
emulated: true
events:
  - {during: go_to, after: 4 s, unplug: porter_board, for: 1 s, then: {stopped: 0.5 s}}
expect:
  times: {set_lid: 2}
  collisions: 0
