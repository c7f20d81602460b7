"""Drivers on emulators, driven by hand."""

from contextlib import ExitStack

from trundle.commissioning.emulation import on_test_floor
from trundle.core.geometry import Twist
from trundle.hardware.backend import Command
from trundle.hardware.profile import ROBOTS, load_profile


def edited(bench, robot, *replacements):
    """The path of a profile with some of its text replaced."""
    text = ROBOTS.find(robot).read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    return bench.write("robot.yaml", text)


class HandRig(ExitStack):
    def __init__(self, robot, seed=0):
        super().__init__()
        self.backend = on_test_floor(load_profile(robot), seed)
        self.callback(self.backend.close)
        self.links = {link.label: link for link in self.backend.links}
        self.emulators, self.chassis = self.backend.rig.emulators, self.backend.rig.chassis
        self.simulator, self.body = self.chassis.simulator, self.chassis.simulator.body

    def run(self, seconds, linear=0.0, angular=0.0, **others):
        """Returns every tick's readings."""
        readings = []
        for _ in range(round(seconds * self.backend.profile.tick_rate)):
            readings.append(self.backend.read())
            self.backend.write(Command(Twist(linear, angular), **others))
        return readings

    def connected(self):
        self.run(2)
        assert all(link.works for link in self.links.values())
        return self


def heard(readings, field):
    return [getattr(one, field) for one in readings if getattr(one, field) is not None]
