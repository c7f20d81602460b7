"""Device emulators on the simulator, byte by byte and pin by pin. They share no driver code."""
