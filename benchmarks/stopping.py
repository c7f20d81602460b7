"""How soon the wheels stop, in real time, for each way in which the robot's process can die."""

import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.common import conclude, print_table, shipped

OUT = Path("out/benchmarks/stopping")
WAYS = ("exception", "SIGINT", "SIGTERM", "SIGHUP", "stall", "SIGSTOP", "SIGKILL")
_ROBOTS = shipped("vacuum", "sonar-vacuum", "txt1")  # a base of each kind
_DEADLINE, _AT_REST = 0.5, 0.01  # seconds; m/s

# The mission drives, notes the time in a file, and then does itself the harm.
_PLUGIN = """
import os, pathlib, signal, subprocess, time
import trundle

@trundle.action
class DriveAndDie(trundle.Action):
    way: str
    note: str

    def start(self):
        self.fast_for = 0.0

    def step(self):
        self.fast_for += self.robot.dt * (self.robot.velocity.linear > 0.15)
        if self.fast_for < 1:
            return self.drive(0.2)
        pathlib.Path(self.note).write_text(str(time.time()))
        if self.way == "exception":
            raise RuntimeError("on purpose")
        if self.way == "stall":
            time.sleep(2)
            return self.succeed()
        if self.way == "SIGSTOP":
            subprocess.Popen(["sh", "-c", f"sleep 2; kill -CONT {os.getpid()}"])
        os.kill(os.getpid(), signal.Signals[self.way])
        return self.succeed() if self.way == "SIGSTOP" else self.drive(0.2)
"""


class Stop(NamedTuple):
    """Seconds from the harm."""

    speed: float
    ordered: float
    at_rest: float


def stopping() -> None:
    """`trundle run --emulated --realtime`, timed by the emulators' own log of the wheels."""
    stops = {(r, way): die(r, way, OUT / f"{r}-{way}") for r in _ROBOTS for way in WAYS}
    print_table(
        [
            {"way": way}
            | {r: f"{stops[r, way].ordered:.2f}, {stops[r, way].at_rest:.2f}" for r in _ROBOTS}
            for way in WAYS
        ]
    )
    every = stops.values()
    conclude(
        {
            "the wheels were turning": all(stop.speed > 0.15 for stop in every),
            f"the drive is cut within {_DEADLINE} s": all(s.ordered <= _DEADLINE for s in every),
            f"the wheels are at rest by {_DEADLINE} s": all(s.at_rest <= _DEADLINE for s in every),
        }
    )


def die(robot: str, way: str, folder: Path) -> Stop:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "wheels.csv").unlink(missing_ok=True)
    (folder / "plugin.py").write_text(_PLUGIN)
    (folder / "die.yaml").write_text(
        f"mission: die\ntree: {{drive_and_die: {{way: {way}, note: at}}}}"
    )
    command = [sys.executable, "-m", "trundle", "run", "die.yaml", "--plugin", "plugin.py"]
    command += ["--emulated", "--realtime", "--robot", robot, "--world", "test-floor", "--out", "."]
    # The emulators inherit the pipes, so this returns only when they too have ended.
    said = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    if not (folder / "at").exists() or "Traceback" in said.stderr:
        raise RuntimeError(said.stdout + said.stderr)
    times, ordered, speeds = np.loadtxt(folder / "wheels.csv", delimiter=",", skiprows=1).T
    times -= float((folder / "at").read_text())

    def from_when(never_again: np.ndarray) -> float:
        after = np.flatnonzero(never_again)[-1] + 1
        return float(times[after]) if after < len(times) else np.inf

    return Stop(np.interp(0, times, speeds), from_when(ordered > 0), from_when(speeds > _AT_REST))
