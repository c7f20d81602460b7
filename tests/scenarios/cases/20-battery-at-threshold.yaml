scenario: a jumpy reading at the threshold sends the robot to charge once
world: ../two-rooms.yaml
tree:
  priority:
    - when: {battery_below: 20%}
      do: {use: recharge, with: {level: 30%}}
    - sequence: [{use: find-the-rooms}, clean_edges, clean_s_pattern]
battery: 24%
events:
  - {at: 0 s, fail: battery, as: noisy}
expect:
  times: {recharge: 1}
  coverage: ">= 97.9%"
