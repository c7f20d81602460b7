"""A rig in real time, in its own process: like a robot, it outlives the program that drives it.

It is reached only through connections that it inherits from that program.
"""

import math
import sys
import time
from contextlib import ExitStack
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from trundle.core.formats.files import write_file
from trundle.core.geometry import Pose, Twist
from trundle.core.plugins import plugins_loaded
from trundle.hardware.backend import Command
from trundle.hardware.profile import Profile
from trundle.sim.emulators.rig import Rig
from trundle.sim.referee import Referee
from trundle.sim.simulator import Simulator
from trundle.sim.world import World

_RATE = 100.0  # steps a second, so that bytes do not come in bursts a tick long
_AFTERLIFE = 3.0  # seconds for which it runs on once the robot's process has gone


class Server:
    """The owner of a real-time rig. Its methods, and the board's, are what a `Remote` can call."""

    def __init__(self) -> None:
        self._rig: Rig | None = None
        self._log: Path | None = None
        self._rows = ["unix_time,ordered,speed"]
        self._ends_at, self._plugins = math.inf, ExitStack()

    def load(self, plugins: list[Path]) -> None:
        """Register the same parts as the robot's process has, before a profile names them."""
        self._plugins.enter_context(plugins_loaded(plugins))

    def begin(self, profile: Profile, world: World, seed: int, charge: float) -> None:
        """Build the rig and start its clock, after a trial tick that compiles the kernels."""
        profile = profile.model_copy(update={"tick_rate": _RATE})
        rehearsal = Simulator(profile, world, seed, charge)  # so that all is compiled in time
        rehearsal.write(Command(Twist(-0.1), brush=True))
        rehearsal.read()
        self._rig, self._began = Rig(Simulator(profile, world, seed, charge)), time.monotonic()

    def log_to(self, path: Path) -> None:
        """Name the CSV file to which `end` writes the ordered and true wheel speeds."""
        self._log = path

    def compare_pose(self, pose: Pose) -> None:
        """Give the referee the robot's map-frame pose estimate, to compare with the truth."""
        assert self._rig
        self._rig.simulator.referee.compare(pose)

    def end(self) -> Referee:
        """Let the body come to rest, close the rig, write the log, and return the referee."""
        assert self._rig
        while self._rig.simulator.body.is_moving and time.monotonic() < self._ends_at:
            self._ends_at = min(self._ends_at, time.monotonic() + _AFTERLIFE)
            time.sleep(self._catch_up())
        rig, self._rig = self._rig, None
        rig.close()
        if self._log:
            write_file(self._log, "\n".join([*self._rows, ""]))
        return rig.simulator.referee

    def serve(self, connections: list["Connection[Any, Any]"]) -> None:
        """Answer calls and step the rig until the robot's connection, the first, has closed.

        A rig that has not been ended by then runs on for 3 s.
        """
        robot = connections[0]
        while robot in connections or (self._rig and time.monotonic() < self._ends_at):
            for connection in wait(connections, self._catch_up()):
                assert isinstance(connection, Connection)
                try:
                    self._answer(connection)
                except (EOFError, OSError):
                    connections.remove(connection)
                    if connection is robot:
                        self._ends_at = time.monotonic() + _AFTERLIFE
        if self._rig:
            self.end()

    def _answer(self, connection: "Connection[Any, Any]") -> None:
        name, arguments = connection.recv()
        if hasattr(self, name):
            connection.send(getattr(self, name)(*arguments))
        else:
            connection.send(self._rig and getattr(self._rig.chassis.board, name)(*arguments))

    def _catch_up(self) -> float:
        """Take the steps that are due. Returns how long it is until the next."""
        if not (rig := self._rig):
            return 1.0
        while (spare := self._began + rig.simulator.time - time.monotonic()) <= 0:
            was_moving = rig.simulator.body.is_moving
            rig.step()
            if was_moving or rig.simulator.body.is_moving:
                ordered = max(map(abs, rig.chassis.wheel_speeds))
                speed = abs(rig.simulator.body.wheels["speed"]).max()
                self._rows.append(f"{time.time():.3f},{ordered:.3f},{speed:.3f}")
        return spare


if __name__ == "__main__":
    Server().serve([Connection(int(number)) for number in sys.argv[1:]])
