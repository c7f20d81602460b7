"""The modules that put the marble tracker and the camera search on the blackboard."""

from trundle.apps.marbles.search import Search
from trundle.apps.marbles.tracking import MarbleTracker
from trundle.behaviours.robot import Robot
from trundle.control.keys import ControlModule
from trundle.core.blackboard import Key
from trundle.core.modules import module


class MarbleKeys(Robot):
    """The blackboard of a hunt for marbles."""

    marbles = Key[MarbleTracker](live=True, hidden=True)
    search = Key[Search](live=True, hidden=True)


@module
class MarbleTracking(ControlModule):
    """Finds marbles in each picture, and places them on the map."""

    reads = ("readings", "pose_filter", "localiser", "map")
    writes = ("marbles",)
    needs = ("camera",)

    blackboard: MarbleKeys

    def setup(self) -> None:
        self.blackboard.marbles = MarbleTracker(self.blackboard)

    def update(self) -> None:
        self.blackboard.marbles.update()


@module
class SearchTracking(ControlModule):
    """Notes which floor each picture has had a good look at."""

    reads = ("readings", "pose_filter", "localiser", "map", "layout")
    writes = ("search",)
    needs = ("camera",)

    blackboard: MarbleKeys

    def setup(self) -> None:
        self.blackboard.search = Search(self.blackboard)

    def update(self) -> None:
        self.blackboard.search.update()
