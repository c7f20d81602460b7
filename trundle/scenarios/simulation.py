"""A mission, a robot and a world put together, with the referee looking on."""

from trundle.hardware.profile import Profile
from trundle.reports.record import Truth
from trundle.reports.recorded_run import RecordedRun
from trundle.sim.referee import TRACK_COLUMNS
from trundle.sim.simulator import Simulator
from trundle.sim.world import World
from trundle.trees.mission import Mission
from trundle.trees.run import Outcome


class Simulation(RecordedRun):
    """A run whose backend is the simulator."""

    def __init__(
        self, mission: Mission, profile: Profile, world: World, seed: int = 0, battery: float = 1.0
    ) -> None:
        self.simulator = Simulator(profile, world, seed, battery)
        super().__init__(mission, profile, self.simulator)

    def tick(self) -> Outcome | None:
        super().tick()
        self.simulator.referee.compare(self.beliefs.filter.pose)
        if self.simulator.body.fallen:
            self.outcome = Outcome("failure", "a wheel went over an edge")
        return self.outcome

    def _truth(self) -> Truth:
        referee, world = self.simulator.referee, self.simulator.body.world
        return Truth(
            world=world.name,
            seed=self.simulator.seed,
            measures=referee.measures(),
            track=referee.track,
            track_columns=TRACK_COLUMNS,
            map_frame=referee.alignment()[0],
            axes=referee.floor.axes,
            grid=referee.floor.grid,
            cleanable=referee.floor.cleanable(world),
            swept=referee.floor.swept,
        )
