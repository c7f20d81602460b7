"""How many of a world's marbles were truly collected."""

from typing import cast

from trundle.apps.marbles.world import LooseMarbles
from trundle.scenarios.metrics import Metric, measure


@measure
class MarbleCount(Metric):
    """The number of marbles that there were, and the number that the body touched."""

    marbles: int
    marbles_collected: int

    def applies(self) -> bool:
        return "marbles" in self.robot.props

    def finish(self) -> None:
        loose = cast(LooseMarbles, self.robot.props["marbles"])
        self.marbles, self.marbles_collected = len(loose.spheres) + loose.collected, loose.collected
