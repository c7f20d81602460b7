"""A module, which judges the air, and the two steps that read its keys."""

import trundle


@trundle.module
class AirQuality(trundle.Module):
    """Tells whether the air is stuffy, and remembers the last place where it was not."""

    limit: float = 1000.0  # ppm; a setting, which the profile can change

    reads = ("co2", "pose")
    writes = ("is_stuffy", "fresh_air")
    rate = 1.0

    def setup(self) -> None:
        self._fresh_places: list[tuple[float, float]] = []

    def update(self) -> None:
        self.blackboard.is_stuffy = self.blackboard.co2 > self.limit
        if not self.blackboard.is_stuffy:
            # The sensor lags, so the newest few places may already be in the stuffy room.
            self._fresh_places = [*self._fresh_places[-5:], self.blackboard.pose.point]
            self.blackboard.fresh_air = self._fresh_places[0]


@trundle.condition
class AirIsStuffy(trundle.Condition):
    """There is too much carbon dioxide here."""

    reads = ("is_stuffy",)

    def holds(self) -> bool:
        return bool(self.blackboard.is_stuffy)


@trundle.action
class GoToFreshAir(trundle.DriveToPoint):
    """Drive back to where the air was last fresh."""

    reads = ("fresh_air",)

    def goal(self) -> tuple[float, float] | None:
        return self.blackboard.fresh_air
