"""An action and a condition of one's own, which share a key on the blackboard."""

import trundle


@trundle.action
class Spin(trundle.Action):
    """Turn on the spot, and count the spins."""

    angle: trundle.Angle = "360 deg"
    writes = ("spins",)

    def start(self) -> None:
        self.turned = 0.0

    def step(self) -> trundle.Status:
        self.turned += abs(self.robot.velocity.angular) * self.robot.dt
        if self.turned < self.angle:
            return self.drive(angular=1.0)
        self.blackboard.spins = spins_so_far(self.blackboard) + 1
        return self.succeed()


@trundle.condition
class IsDizzy(trundle.Condition):
    """The robot has spun this many times."""

    after: int = 2
    reads = ("spins",)

    def holds(self) -> bool:
        return spins_so_far(self.blackboard) >= self.after


def spins_so_far(blackboard) -> int:
    return blackboard.spins if blackboard.exists("spins") else 0
