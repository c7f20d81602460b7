"""What is known of a home besides its map, and what is kept from run to run."""
