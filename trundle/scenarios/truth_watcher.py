"""The simulator's truth, recorded for people to look at."""

from trundle.sim.body import Body
from trundle.storage.recording.topics import TRUTH, WORLD, Publish
from trundle.storage.recording.watching import Watcher
from trundle.trees.run import Run


class TruthWatcher(Watcher):
    """All is in the frame of the robot's map, which is its true pose at the start. A map that it
    started with is laid on the truth when the robot first finds itself in it."""

    def __init__(self, body: Body, run: Run, publish: Publish) -> None:
        super().__init__(run, publish)
        self._body, self._to_map = body, body.pose.inverse()
        self._world: object = None
        self._is_placed = not run.robot.localiser.is_lost

    def note(self) -> None:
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
