"""A measure: how long the tray truly spent in stale air."""

import trundle


@trundle.measure
class Exposure(trundle.Metric):
    """Adds `stale_seconds` to the report's `truth`, and to what a scenario can expect."""

    stale_seconds: trundle.Duration = 0.0

    needs = ("co2",)

    def watch(self) -> None:
        if self.robot.parts["co2"].true_level(self.robot) > 1000:
            self.stale_seconds += self.robot.dt
