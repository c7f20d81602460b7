"""The modules that put the arena, the light's bearing and the Q-table on the blackboard."""

from trundle.apps.light.arena import Arena
from trundle.apps.light.seeking import LightLessons
from trundle.apps.light.sensing import LightSense
from trundle.behaviours.robot import Robot
from trundle.control.keys import ControlModule
from trundle.core.blackboard import Key
from trundle.core.modules import module


class LightKeys(Robot):
    """The blackboard of a run that seeks a light."""

    arena = Key[Arena](live=True, hidden=True)
    light_sense = Key[LightSense](live=True, hidden=True)
    light_lessons = Key[LightLessons](hidden=True)


@module
class ArenaTracking(ControlModule):
    """Follows the robot within the arena, by the pose feed."""

    reads = ("readings", "time", "pose_filter")
    writes = ("arena",)

    blackboard: LightKeys

    def setup(self) -> None:
        self.blackboard.arena = Arena(self.blackboard)

    def update(self) -> None:
        self.blackboard.arena.update()


@module
class LightSensing(ControlModule):
    """Finds the light's bearing from the light sensors."""

    reads = ("readings", "time", "pose_filter")
    writes = ("light_sense",)
    needs = ("light",)

    blackboard: LightKeys

    def setup(self) -> None:
        self.blackboard.light_sense = LightSense(self.blackboard)

    def update(self) -> None:
        self.blackboard.light_sense.update()


@module
class LessonKeeping(ControlModule):
    """Holds the Q-table."""

    writes = ("light_lessons",)

    blackboard: LightKeys

    def setup(self) -> None:
        self.blackboard.light_lessons = LightLessons()
