mission: collect-marbles
description: Search a building with a known map, room by room, and fetch each marble that is seen.
robot: marble-hunter
world: gallery
known_map: true
strew: {marbles: $marbles}
parameters:
  marbles: 10        # for a simulated world that has none of its own
  sight: 8 m         # from how far off the camera is trusted to find a marble
  avoidance: fuzzy   # or dqn, or replan
  order: none        # or the order.yaml that `trundle train collect-marbles` writes
  moves: none        # or the most moves from room to room
tree:
  sequence:
    - begin_search: {sight: $sight}
    - use: find-itself
    - find_rooms: {any_size: true}   # at once, before a marble in a doorway is on the map
    - order_rooms: {learned: $order, moves: $moves}
    - priority:
        - use: find-itself
        - use: recover
        - use: avoid
          with: {method: $avoidance}
        - when: marble_sighted
          do:
            priority:
              - retry: 3
                do: {sequence: [{use: leave-the-dock}, go_to_marble, pick_up_marble]}
                between: {wait: 2 s}
              - give_up_marble
        - sequence:
            - use: leave-the-dock
            - for_each: room
              do: {use: search-room}
    - confirm_collected
