"""A mission, a robot and a world put together, with the referee looking on."""

import time
from array import array
from collections.abc import Callable

import numpy as np

from trundle.hardware.profile import Profile
from trundle.reports.record import Record, Truth
from trundle.sim.simulator import Simulator
from trundle.sim.world import World
from trundle.trees.mission import Mission
from trundle.trees.run import Outcome, Run


class Simulation(Run):
    """A run whose backend is the simulator."""

    def __init__(
        self, mission: Mission, profile: Profile, world: World, seed: int = 0, battery: float = 1.0
    ) -> None:
        self.simulator = Simulator(profile, world, seed, battery)
        super().__init__(mission, profile, self.simulator)
        self._seed = seed
        self._route = array("f")
        self._began = time.perf_counter()

    def tick(self) -> Outcome | None:
        super().tick()
        body, pose = self.simulator.body, self.beliefs.filter.pose
        self.simulator.referee.compare(pose)
        if body.is_moving:
            self._route.extend((pose.x, pose.y, self.command.brush))
        if body.fallen:
            self.outcome = Outcome("failure", "a wheel went over an edge")
        return self.outcome

    def complete(self, after_tick: Callable[[Run], None] | None = None) -> Record:
        """Tick to the end, and close the run."""
        with self:
            while self.tick() is None:
                if after_tick:
                    after_tick(self)
        return self.record()

    def record(self) -> Record:
        """What has become of a run that has been closed."""
        assert self.outcome
        referee, floor = self.simulator.referee, self.simulator.referee.floor
        truth = Truth(
            world=self.simulator.body.world.name,
            seed=self._seed,
            measures=referee.measures(),
            track=referee.track,
            map_frame=referee.alignment()[0],
            axes=floor.axes,
            grid=floor.grid,
            cleanable=floor.cleanable,
            swept=floor.swept,
        )
        return Record(
            mission=self.mission.name,
            outcome=self.outcome,
            beliefs=self.beliefs,
            route=np.array(self._route).reshape(-1, 3),
            tick_seconds=np.array(self.tick_seconds, float),
            wall_seconds=time.perf_counter() - self._began,
            truth=truth,
        )
