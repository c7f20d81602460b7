"""A robot on emulators, and someone to measure it, for trying the commands with no hardware."""

import numpy as np

from trundle.hardware.profile import Profile
from trundle.sim.emulators.lockstep import LockstepBackend
from trundle.sim.emulators.rig import Rig
from trundle.sim.loading import load_world
from trundle.sim.simulator import Simulator


def on_test_floor(profile: Profile, seed: int = 0) -> LockstepBackend:
    """A backend that runs the profile's drivers against emulators, in the world `test-floor`."""
    world = load_world("test-floor", profile.body.radius)
    return LockstepBackend(profile, Rig(Simulator(profile, world, seed)))


class SimulatedPerson:
    """A `Person` who measures the simulator's true state, as finely as hand tools would."""

    def __init__(self, simulator: Simulator) -> None:
        self._simulator = simulator

    def mark_start(self, move: str) -> bool:
        """Note the true pose and time, and agree to the move."""
        self._start, self._since = self._simulator.body.pose, self._simulator.time
        return True

    def distance(self) -> float:
        """The true distance from the mark in metres, to the millimetre."""
        return round(self._start.distance_to(self._simulator.body.pose.point), 3)

    def turn(self) -> float:
        """The true turn since the mark in radians, rounded to a whole degree."""
        track = self._simulator.referee.track
        headings = np.unwrap(track[track[:, 0] >= self._since, 3])
        return float(np.radians(np.degrees(headings[-1] - headings[0]).round()))

    def volts(self, name: str) -> float | None:
        """The true voltage to 10 mV, or None if no power supply is simulated."""
        supply = self._simulator.supply
        return round(supply.volts[name], 2) if supply else None
