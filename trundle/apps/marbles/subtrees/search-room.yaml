mission: search-room
description: Look round from one viewpoint after another, until the room has all been seen.
given: [room]
tree:
  priority:
    - room_searched
    - repeat: forever
      do:
        retry: 3
        do:
          sequence: [go_to_viewpoint, sweep_camera]
        between:
          sequence: [forget_blockages, {wait: 5 s}]
