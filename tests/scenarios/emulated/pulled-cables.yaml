scenario: the robot waits while a cable is out, and then goes on
mission: map-home
world: ../two-rooms.yaml
emulated: true
events:
  - {at: 0, unplug: roomba, for: 4 s}
  - {at: 12 s, unplug: rplidar, for: 3 s, then: {stopped: 0.5 s}}
  - {at: 22 s, unplug: mpu9250, for: 3 s, then: {stopped: 0.5 s}}
expect: {status: success, docked: true, collisions: 0}
