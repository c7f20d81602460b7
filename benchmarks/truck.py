"""The TXT-1: how its board holds a speed, and `go-to` among boxes."""

import math
from itertools import pairwise, product

import numpy as np

from benchmarks.common import conclude, print_table
from benchmarks.living import CORES, Jobs, Report, each, report
from trundle.control.keys import VelocityRequest
from trundle.control.safety.guard import Guard
from trundle.core.geometry import Twist
from trundle.core.kernels import Array
from trundle.hardware.backend import Command, RobotStatus
from trundle.hardware.profile import Profile, load_profile
from trundle.perception.pipeline import Perception
from trundle.scenarios.simulation import Simulation
from trundle.sim.shapes import Furniture
from trundle.sim.simulator import Simulator
from trundle.sim.space import Space, has_room_at
from trundle.sim.world import World
from trundle.sim.world_file import Start, WorldFile
from trundle.trees.mission import load_mission

TXT1 = load_profile("txt1")

_SPEEDS = (0.0, 0.3, 0.6, 0.3, 0.0, 0.5, 1.0, 0.5, 0.0, 1.0)
_BAND = 0.05  # of the step, about the speed at which it ends
_YARD = 10.0, 8.0


class Rolling:
    """A truck with no tree and no lidar, driven through the guard."""

    def __init__(self, profile: Profile, world: World, seed: int, fused: bool = True) -> None:
        sensors = [sensor for sensor in profile.sensors if sensor.kind != "lidar"]
        profile = profile.model_copy(update={"sensors": sensors})
        self.simulator, self.perception = Simulator(profile, world, seed), Perception(profile)
        self._guard, self._command, self._is_fused = Guard(self.perception), Command(), fused
        self.drive_for(Twist(), 4.0)

    def tick(self, wanted: Twist) -> Twist:
        """Returns the true motion."""
        self._command, pose = (
            self._guard.check(VelocityRequest(wanted)),
            self.perception.blackboard.pose_filter,
        )
        if self._is_fused:
            self.simulator.tell(RobotStatus("", 1.0, 0.0, 0.0, 0.0, pose.pose, pose.velocity))
        self.simulator.write(self._command)
        self.perception.update(self.simulator.read(), self._command)
        return self.simulator.body.velocity

    def drive_for(self, wanted: Twist, seconds: float) -> Array:
        ticks = round(seconds * self.simulator.profile.tick_rate)
        return np.array([self.tick(wanted) for _ in range(ticks)])


def steps(seeds: int = 10) -> None:
    """Steps of speed, as the wheels turn: over the floor, slip wavers by more than the band."""
    results = np.array([_steps(*case) for case in product((True, False), range(seeds))])
    fused, counted = results.reshape(2, seeds, -1, 2).max(axis=1)
    print_table(
        [
            {
                "m/s": f"{low:g} to {high:g}",
                "by the estimate": f"{one[0]:.2f} s, {one[1]:.0%}",
                "by the encoders": f"{other[0]:.2f} s, {other[1]:.0%}",
            }
            for (low, high), one, other in zip(pairwise(_SPEEDS), fused, counted, strict=True)
        ]
    )
    is_quick, is_small = results[..., 0].max(axis=0) <= 1, np.abs(np.diff(_SPEEDS)) <= 0.5
    conclude(
        {
            "steps of up to 0.5 m/s settle in 1 s": is_quick[is_small].all(),
            "so does the step from rest to full speed": is_quick[~is_small].all(),
            "no step overshoots by 10%": results[..., 1].max() < 0.1,
        }
    )


def _steps(fused: bool, seed: int) -> list[tuple[float, float]]:
    """Each step's settling time and overshoot."""
    walls = [[(-2.0, -20.0), (40.0, -20.0), (40.0, 20.0), (-2.0, 20.0), (-2.0, -20.0)]]
    field = WorldFile(world="field", walls=walls, start=Start(at=(0, 0), facing=0)).build()
    truck, found = Rolling(TXT1, field, seed, fused), []
    speeds = truck.simulator.body.wheels["speed"]
    for wanted in _SPEEDS[1:]:
        before, seen = speeds.mean(), []
        for _ in range(round(3 / TXT1.dt)):
            truck.tick(Twist(wanted))
            seen.append(speeds.mean())
        done = (np.array(seen) - before) / (np.mean(seen[len(seen) // 2 :]) - before)
        unsettled = np.flatnonzero(abs(done - 1) > _BAND)
        found.append(((unsettled[-1] + 2) * TXT1.dt, done.max() - 1))
    return found


def yards(seeds: int = 20, first: int = 0, jobs: Jobs = CORES) -> None:
    """`go-to` in unmapped yards of 10 by 8 m with a wall across and ten boxes."""
    runs = each(_in_a_yard, range(first, first + seeds), jobs)
    arrived = sum(run["status"] == "success" and run["miss"] <= 0.35 for run in runs)
    contacts = sum(run["truth"]["collisions"] for run in runs)
    figures = {
        "arrive": f"{arrived} of {seeds}",
        "collisions": str(contacts),
        "gap, least": f"{100 * min(run['truth']['clearance_m'] for run in runs):.1f} cm",
        "that reverse": str(sum(run["reversed"] for run in runs)),
        "seconds, median": f"{np.median([run['seconds'] for run in runs]):.0f}",
    }
    print_table([figures])
    conclude({"every run arrives, with no collision": arrived == seeds and not contacts})


def _in_a_yard(seed: int) -> Report:
    rng, radius = np.random.default_rng(seed), TXT1.body.radius
    while True:
        world = _yard(rng)
        start = world.starting_pose(radius)
        places = Space(world, radius + 0.15).places
        far = places[np.hypot(*(places - start.point).T) > 5]
        if len(far) and has_room_at(world, start.point, radius + 0.15):
            break
    goal = rng.choice(far).tolist()
    x, y = start.to_local(*goal)
    run = Simulation(load_mission("go-to", {"x": x, "y": y}, TXT1), TXT1, world, seed)
    outcome, track = report(run), run.simulator.referee.track
    ahead = np.diff(track[:, 1] + 1j * track[:, 2]) * np.exp(-1j * track[1:, 3])
    miss = run.simulator.body.pose.distance_to(goal)
    if outcome["status"] != "success" or outcome["truth"]["collisions"]:
        print(f"seed {seed}: {outcome['reason']}; {outcome['truth']['collisions']} collisions")
    return outcome | {"miss": miss, "reversed": ahead.real.clip(max=0).sum() < -0.05}


def _yard(rng: np.random.Generator) -> World:
    (length, width), middle = _YARD, rng.uniform(3, 7)
    fence = [(0.0, 0.0), (length, 0.0), (length, width), (0.0, width), (0.0, 0.0)]
    walls = [fence, [(middle, 0.0), (middle, 6.0)]]
    x, y = rng.uniform(0.5, np.subtract(_YARD, 0.5))
    boxes = [
        Furniture(at=tuple(at), box=tuple(rng.uniform(0.3, 1.2, 2)), angle=rng.uniform(0, 3))
        for at in rng.uniform(0, _YARD, (10, 2))
    ]
    start = Start(at=(x, y), facing=rng.uniform(-math.pi, math.pi))
    return WorldFile(world="yard", walls=walls, furniture=boxes, start=start).build()
