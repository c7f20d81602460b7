"""Mapping and keeping one's place with sonars alone."""
