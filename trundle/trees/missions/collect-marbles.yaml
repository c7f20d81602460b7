mission: collect-marbles
description: Search a building with a known map, room by room, and fetch each marble that is seen.
robot: marble-hunter
world: gallery
known_map: true
strew: {marbles: 10}
parameters:
  sight: 8 m         # from how far off the camera is trusted to find a marble
  avoidance: fuzzy   # or dqn, or replan
tree:
  sequence:
    - begin_search: {sight: $sight}
    - priority:
        - when: is_lost
          do:        # in a large hall, a view that is like no other can be a long way off
            retry: 40
            do: relocalise
            between: {sequence: [undock, {wander: 3 m}]}
        - use: recover
        - use: avoid
          with: {method: $avoidance}
        - when: marble_sighted
          do:
            priority:
              - retry: 3
                do: {sequence: [undock, go_to_marble, pick_up_marble]}
              - give_up_marble
        - sequence:
            - undock
            - find_rooms: {any_size: true}
            - for_each: room
              do: {use: search-room}
