"""Laser logs from any robot: reading them, mapping from them, and scoring the result."""
