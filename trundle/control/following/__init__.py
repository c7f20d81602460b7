"""Controllers: following a path or a wall, exact moves, and docking."""
