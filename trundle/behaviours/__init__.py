"""The leaves of a tree. Importing this package registers the built-in ones."""

from trundle.behaviours import cleaning, docking, mapping, navigation, power, recovery, safety

__all__ = ["cleaning", "docking", "mapping", "navigation", "power", "recovery", "safety"]
