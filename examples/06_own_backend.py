"""A body of one's own: here an ideal one, with no sensors but its wheels and its battery.

A real one talks to its motors in `write`, and waits for the next tick in `read`.
"""

from pathlib import Path

import trundle


@trundle.backend
class Ideal(trundle.Backend):
    def __init__(self, profile) -> None:
        super().__init__(profile)
        self.time, self.travel, self.speeds = 0.0, (0.0, 0.0), (0.0, 0.0)

    def read(self) -> trundle.Readings:
        dt = self.profile.dt
        self.time += dt
        self.travel = tuple(s + v * dt for s, v in zip(self.travel, self.speeds, strict=True))
        battery = trundle.BatteryReading(charge=1.0, on_charger=self.travel == (0.0, 0.0))
        return trundle.Readings(self.time, wheel_travel=self.travel, battery=battery)

    def write(self, command: trundle.Command) -> None:
        self.speeds = self.profile.drive.wheel_speeds(command.velocity)


if __name__ == "__main__":
    here = Path(__file__).parent
    run = trundle.start(here / "06_back_off.yaml", robot=here / "06_cart.yaml", backend="ideal")
    report = run.finish()
    print(report["status"], f"at x = {report['belief']['pose'][0]:.1f} m")
