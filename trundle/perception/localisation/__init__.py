"""Where the robot is in a map that it already has."""
