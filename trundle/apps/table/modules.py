"""The module that puts what is known of the table on the blackboard."""

from trundle.apps.table.table import Table
from trundle.behaviours.robot import Robot
from trundle.control.keys import ControlModule
from trundle.core.blackboard import Key
from trundle.core.modules import module


class TableKeys(Robot):
    """The blackboard of a run on a table."""

    table = Key[Table](live=True, hidden=True)


@module
class TableTracking(ControlModule):
    """Keeps the trail from which the table's outline is learnt.

    Once a lap has shown the wheels' true sizes, it also corrects the pose by them.
    """

    reads = ("readings", "time", "contacts")
    reads_previous = ("fences",)
    updates = ("pose_filter",)
    writes = ("table",)

    blackboard: TableKeys

    def setup(self) -> None:
        self.blackboard.table = Table(self.blackboard)

    def update(self) -> None:
        self.blackboard.table.update()
