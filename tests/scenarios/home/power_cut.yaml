scenario: the power is cut in a bare room, whose two ends look alike
mission: clean-home
world: room.yaml
home: bowl.yaml
before:
  - {mission: clean-home, cut_power: [60 s, 120 s]}
expect: {docked: true, collisions: 0, fence_gap_m: "> 0 m", seconds: "< 76 s", ran: [relocalise]}
