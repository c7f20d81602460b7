"""A mission, a robot and a world put together, with the referee looking on."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from trundle.core.week import FIRST_MOMENT, parse_moment
from trundle.hardware.backend import Backend
from trundle.hardware.profile import Profile
from trundle.perception.beliefs import Beliefs
from trundle.scenarios.judge import judged
from trundle.scenarios.staging import furnished
from trundle.scenarios.truth_watcher import TruthWatcher
from trundle.sim.margins import least_distance, links
from trundle.sim.referee import TRACK_COLUMNS, Referee
from trundle.sim.simulator import Simulator
from trundle.sim.world import World
from trundle.storage.recording.recorder import MakeWatcher
from trundle.storage.reports.record import Truth
from trundle.storage.reports.recorded_run import RecordedRun
from trundle.trees.mission import Mission
from trundle.trees.run import Outcome

if TYPE_CHECKING:
    from trundle.sim.emulators.rig import Rig


class Simulation(RecordedRun):
    """A run on the simulator; if `emulated`, through the drivers and the emulators of its `rig`."""

    def __init__(
        self,
        mission: Mission,
        profile: Profile,
        world: World,
        seed: int = 0,
        battery: float = 1.0,
        emulated: bool = False,
    ) -> None:
        world = furnished(mission.file.stage, world, profile, seed)
        self.simulator = Simulator(profile, world, seed, battery)
        self.rig: Rig | None = None
        super().__init__(mission, profile, self._emulate() if emulated else self.simulator)
        self.week_begun_at = parse_moment(FIRST_MOMENT)

    def tick(self) -> Outcome | None:
        super().tick()
        self.simulator.referee.compare(self.beliefs.filter.pose, self.beliefs.is_lost)
        if self.simulator.body.fallen:
            self.outcome = Outcome("failure", "a wheel went over an edge")
        return self.outcome

    def _emulate(self) -> Backend:
        from trundle.sim.emulators.lockstep import LockstepBackend  # these need the robot extra
        from trundle.sim.emulators.rig import Rig

        self.rig = Rig(self.simulator)
        return LockstepBackend(self.simulator.profile, self.rig)

    def _watchers(self) -> list[MakeWatcher]:
        return [partial(TruthWatcher, self.simulator.body)]

    def _truth(self) -> Truth:
        truth = truth_of(self.simulator.referee, self.simulator.seed, self.beliefs)
        lines = [truth.map_frame.transform(line) for line in self.beliefs.markings.fences]
        gap = least_distance(truth.track[:, 1:3], np.vstack([np.empty((0, 4)), *map(links, lines)]))
        truth.measures["fence_gap_m"] = gap and gap - self.robot.profile.body.radius
        return truth

    def cut_power(self) -> None:
        """End as a run does whose process is killed: nothing more is saved."""
        if self.home_store:
            self.home_store.close()
        self.home_store = None
        self.close("the power was cut")


def truth_of(referee: Referee, seed: int, beliefs: Beliefs) -> Truth:
    world = referee.body.world
    return Truth(
        world=world.name,
        seed=seed,
        measures=referee.measures() | judged(beliefs, referee),
        track=referee.track,
        track_columns=TRACK_COLUMNS,
        map_frame=referee.alignment(on_map=True)[0],
        axes=referee.floor.axes,
        grid=referee.floor.grid,
        cleanable=referee.floor.cleanable(world),
        swept=referee.floor.swept,
    )
