"""Reading and writing files: YAML with line numbers, ROS maps, shipped names."""
