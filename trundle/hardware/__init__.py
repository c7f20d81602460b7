"""What a robot is, and how software talks to one: profiles, readings, commands, backends."""
