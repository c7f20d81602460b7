"""The shape of the table that the robot stands on, from wheels and four downward sensors."""
