"""Pictures of maps, as arrays of pixels."""
