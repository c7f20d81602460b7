"""Graph SLAM: where each scan was taken from, with loops closed."""
