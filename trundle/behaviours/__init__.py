"""The leaves of a tree, by subject. Each module here is found by the registry."""
