"""Trundle: behaviour-tree missions, written in YAML, for small wheeled robots."""
