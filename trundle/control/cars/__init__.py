"""Routes for a robot that cannot turn on the spot."""
