"""From estimates to motion: planning, coverage, path following, avoidance and safety."""
