"""Obstacle courses, and training, scoring and tuning on them. The only importer of torch."""
