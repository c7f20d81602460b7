"""Getting a robot ready for its first run: probing its devices, and measuring it."""
