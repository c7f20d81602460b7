"""How a floor is laid out: furniture, doorways, rooms, outlines and viewpoints."""
