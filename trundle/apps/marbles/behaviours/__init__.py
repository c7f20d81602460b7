"""The marble hunter's leaves."""

from trundle.apps.marbles.behaviours import fetching, room_order, searching

__all__ = ["fetching", "room_order", "searching"]
