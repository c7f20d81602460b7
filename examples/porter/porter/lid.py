"""An actuator: the tray's lid, with the step that works it."""

import trundle


@trundle.actuator
class Lid(trundle.Actuator):
    """Its setpoint runs from 0, shut, to 1, open. It reports where it is under the key `lid`."""

    travel_time: trundle.Duration = 1.5


@trundle.simulated
class SimulatedLid(trundle.SimulatedPart[Lid]):
    """Moves toward its setpoint at a steady rate."""

    def setup(self) -> None:
        self._position = 0.0

    def actuate(self, setpoint: float, robot) -> None:
        most = robot.dt / self.spec.travel_time
        self._position += max(-most, min(most, setpoint - self._position))

    def measure(self, robot) -> float:
        return self._position


@trundle.action
class SetLid(trundle.Action):
    """Move the lid, and wait until it is there."""

    opening: trundle.Share

    needs = ("lid",)
    reads = ("lid",)

    def step(self) -> trundle.Status:
        self.actuate("lid", self.opening)
        position = self.blackboard.lid
        if position is not None and abs(position - self.opening) < 0.02:
            return self.succeed()
        return self.stand("the lid is moving")
