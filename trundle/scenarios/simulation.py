"""A mission, a robot and a world put together, with the referee looking on."""

from functools import partial
from typing import TYPE_CHECKING

from trundle.core.week import FIRST_MOMENT, parse_moment
from trundle.hardware.backend import Backend
from trundle.hardware.profile import Profile
from trundle.scenarios.metrics import Scoreboard
from trundle.scenarios.staging import furnished
from trundle.sim.body import Body
from trundle.sim.referee import TRACK_COLUMNS, Referee
from trundle.sim.simulator import Simulator
from trundle.sim.world import World
from trundle.storage.recording.recorder import MakeWatcher
from trundle.storage.recording.topics import TRUTH, WORLD, Publish
from trundle.storage.recording.watching import Watcher
from trundle.storage.reports.record import Truth
from trundle.storage.reports.recorded_run import RecordedRun
from trundle.trees.mission import Mission
from trundle.trees.run import Outcome, Run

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
    """The ground truth of a finished run, for its report: measures, track and swept floor."""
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


class TruthWatcher(Watcher):
    """Publishes the true world and pose for the page, in the robot's map frame.

    That frame is the robot's true pose at the start. A map that it started with is aligned with the
    truth when the robot first finds itself in it.
    """

    def __init__(self, body: Body, run: Run, publish: Publish) -> None:
        super().__init__(run, publish)
        self._body, self._to_map = body, body.pose.inverse()
        self._world: object = None
        self._is_placed = not run.robot.localiser.is_lost

    def note(self) -> None:
        """Publish the true pose, the walkers' legs and the world, where they have changed."""
        if not (self._is_placed or self.run.robot.localiser.is_lost):
            self._to_map = self.run.robot.pose_filter.pose.compose(self._body.pose.inverse())
            self._is_placed, self._world = True, None
        body, to_map = self._body, self._to_map
        if (world := body.world) is not self._world:
            self._world = world
            edges = to_map.transform(world.edges.reshape(-1, 2)).reshape(-1, 4).round(3)
            drops = [to_map.transform(drop).round(3) for drop in world.drops]
            self.publish_change(WORLD, {"edges": edges, "drops": drops})
        pose = [int(value * 1e4) / 1e4 for value in to_map.compose(body.pose)]
        legs = [(*to_map.to_world(x, y), radius) for x, y, radius in body.circles.tolist()]
        self.publish_change(TRUTH, {"pose": pose, "legs": legs})
