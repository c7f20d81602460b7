"""A backend made of physics: worlds, a body, sensors, and a referee who knows the truth."""
