"""From readings to estimates: pose, map, hazards, cleaned floor, rooms, battery and dock."""
