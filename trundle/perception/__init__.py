"""Readings to beliefs: pose, map, hazards, cleaned floor, rooms, battery and dock."""
