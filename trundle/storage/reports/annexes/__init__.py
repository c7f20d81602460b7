"""A module for each kind of finding that shows in a run's results; see `annex`."""
