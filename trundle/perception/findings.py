"""What only some missions find out, such as the shape of a table."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from trundle.perception.beliefs import Beliefs


class Finding:
    """Made when `Beliefs.about` is first asked for it, and kept until the run ends."""

    def __init__(self, beliefs: "Beliefs") -> None:
        self.beliefs = beliefs

    def update(self) -> None:
        """Called on every tick, once the other beliefs have taken in its readings."""
