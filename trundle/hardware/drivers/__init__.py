"""A driver for each device that a profile can list. Nothing here has met real hardware."""
