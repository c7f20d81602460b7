"""The occupancy map and its layers, the costmap, and loop closing."""
