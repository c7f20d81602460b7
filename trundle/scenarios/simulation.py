"""A mission, a robot and a world put together, with the referee looking on."""

from functools import partial
from typing import TYPE_CHECKING

from trundle.core.week import FIRST_MOMENT, parse_moment
from trundle.hardware.backend import Backend
from trundle.hardware.profile import Profile
from trundle.scenarios.metrics import Scoreboard
from trundle.scenarios.staging import furnished
from trundle.scenarios.truth_watcher import TruthWatcher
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
        self._scoreboard = Scoreboard(self.simulator.referee, self.robot)
        self.week_begun_at = parse_moment(FIRST_MOMENT)

    def tick(self) -> Outcome | None:
        super().tick()
        self.simulator.referee.compare(self.robot.pose_filter.pose, self.robot.localiser.is_lost)
        self._scoreboard.watch()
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
        return truth_of(self.simulator.referee, self.simulator.seed, self._scoreboard)

    def cut_power(self) -> None:
        """End as a run does whose process is killed: nothing more is saved."""
        if self.home_store:
            self.home_store.close()
        self.home_store = None
        self.close("the power was cut")


def truth_of(referee: Referee, seed: int, scoreboard: Scoreboard) -> Truth:
    world = referee.body.world
    return Truth(
        world=world.name,
        seed=seed,
        measures=referee.measures() | scoreboard.measures(),
        track=referee.track,
        track_columns=TRACK_COLUMNS,
        map_frame=referee.alignment(on_map=True)[0],
        axes=referee.floor.axes,
        grid=referee.floor.grid,
        cleanable=referee.floor.cleanable(world),
        swept=referee.floor.swept,
    )
