"""The table robot's leaves."""

from trundle.apps.table.behaviours import edges, fence

__all__ = ["edges", "fence"]
