"""The folder in which a home is kept from run to run."""
