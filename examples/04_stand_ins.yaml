# trundle test examples/04_stand_ins.yaml
scenario: a dizzy robot docks, and tries again if it misses
plugins: [02_own_behaviours.py]
tree:
  sequence:
    - repeat: 2
      do: {spin: 90 deg}
    - when: is_dizzy
      do: {retry: 3, do: dock}
stand_ins:                      # no docking is simulated: only the tree's logic is tested
  dock: {result: [failure, success], takes: 2 s}
expect:
  ran: [spin, spin, dock]
  times: {dock: 2}
