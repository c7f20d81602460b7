"""A module for each kind of finding that can be held against the truth; see `judge`."""
