"""Whether the wheels grip."""

from trundle.behaviours.base import Condition
from trundle.behaviours.registry import condition


@condition
class IsSlipping(Condition):
    """The wheels lose far more of their travel than usual, by the gyro or the lidar."""

    def holds(self) -> bool:
        return self.robot.beliefs.filter.is_slipping
