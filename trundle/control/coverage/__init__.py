"""Routes that bring the head over the floor: along edges, in lanes, and over what is left."""
