mission: rest
description: The low-power state, which any order ends.
tree: sleep
