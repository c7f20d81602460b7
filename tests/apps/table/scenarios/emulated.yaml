scenario: the table robot meets edges through its drivers
mission: map-table
emulated: true
events:
  - {at: 15 s, cancel: true}
expect: {status: cancelled, falls: 0, times: {back_off: ">= 2"}}
