scenario: cliff sensors that flicker leave no false drops behind, and a true one is still felt
mission: clean-home
world: ../by-stairs.yaml
seeds: 2
events:
  - {at: 5 s, fail: cliff, as: noisy, for: 90 s}
expect: {docked: true, falls: 0, coverage: ">= 97%"}
