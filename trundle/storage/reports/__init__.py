"""What a run leaves behind: the report, the map, the picture."""
