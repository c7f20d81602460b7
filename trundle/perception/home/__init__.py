"""What is known of a home besides its map, and what of it all lasts from run to run."""
