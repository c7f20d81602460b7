mission: stand-by
description: Stand, or drive as the keys say.
tree: follow_stick
