"""A sensor: carbon dioxide, in parts per million."""

import trundle

OUTDOORS = 420.0  # ppm


@trundle.sensor
class Co2(trundle.Sensor):
    """Listed in a profile as `kind: co2`. Its readings are under the blackboard's key `co2`."""

    period: trundle.Duration = 1.0
    noise: float = 10.0  # ppm

    fault_noise = 300.0

    def is_sound(self, reading: float, previous: float | None) -> bool:
        """No air has much less than that outdoors."""
        return OUTDOORS / 2 < reading < 40_000


@trundle.simulated
class SimulatedCo2(trundle.SimulatedPart[Co2]):
    """Reads the air of the room that the robot is in. `stale` is each room's ppm above outdoors."""

    def setup(self) -> None:
        self.stale: dict[str | None, float] = {}
        self._due = 0.0

    def true_level(self, robot) -> float:
        """The ppm where the robot truly is."""
        return OUTDOORS + self.stale.get(robot.room, 0.0)

    def measure(self, robot) -> float | None:
        if robot.time < self._due:
            return None
        self._due = robot.time + self.spec.period
        return self.true_level(robot) + self.rng.normal(0, self.spec.noise)
