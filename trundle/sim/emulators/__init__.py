"""Devices made of the simulator, byte by byte and pin by pin. They share no code with drivers."""
