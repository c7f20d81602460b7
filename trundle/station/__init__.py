"""The page, the orders and the ports by which people watch and command a robot."""
