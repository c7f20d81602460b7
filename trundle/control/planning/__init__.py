"""Global planners: paths across a costmap, and the order in which to visit places."""
