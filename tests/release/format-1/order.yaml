# Learned by `trundle train`. `marbles` is a room's usual number, and `walk` is the way to go from
# it: rooms are numbered from 1, down this list. Places are in the map's frame.
room_order: "gallery"
format: 1
moves: 2
rooms:
  - {at: [26.08, 11.20], area: 94.7, marbles: 0.497, walk: [1, 7]}
  - {at: [18.08, 4.00], area: 94.1, marbles: 1.59, walk: [2, 3, 4]}
  - {at: [7.52, 10.40], area: 91.8, marbles: 0.183, walk: [3, 1, 7]}
  - {at: [8.16, 16.32], area: 88.0, marbles: 0.517, walk: [4, 6]}
  - {at: [4.00, 4.16], area: 63.0, marbles: 0.273, walk: [5, 3, 2]}
  - {at: [17.44, 16.32], area: 62.4, marbles: 2.09, walk: [6, 4, 3]}
  - {at: [26.08, 3.52], area: 49.9, marbles: 3, walk: [7, 1, 3]}
