"""A building as a robot divides it into rooms, and the marbles that each holds in each episode."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from trundle.apps.marbles.files import MOST_ROOMS, load_richness
from trundle.apps.marbles.strewings import strewings
from trundle.behaviours.mapping import FindRooms
from trundle.core.errors import InputError, Mistakes, Place
from trundle.core.formats.documents import load_document, place_within
from trundle.core.formats.ros_map import RosMap
from trundle.core.geometry import Pose
from trundle.core.grid import distance_from, heart_of
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.mapping.given_map import draw_given_map
from trundle.perception.pipeline import Perception
from trundle.perception.rooms.finding import find_rooms
from trundle.perception.rooms.room_graph import RoomGraph
from trundle.perception.rooms.room_map import RoomMap
from trundle.sim.world import World
from trundle.trees.mission import Mission


@dataclass(frozen=True)
class Building:
    """A building's map, the rooms that it is split into, and the graph of their doorways."""

    name: str
    ros_map: RosMap
    layout: RoomMap
    graph: RoomGraph

    @classmethod
    def of(
        cls, name: str, ros_map: RosMap, mission: Mission, profile: Profile, start: Pose | None
    ) -> "Building":
        """The building split into rooms as that mission would split it.

        With no `start`, it is the largest part that the robot can drive in.
        """
        costmap, place = _costmap_of(ros_map, profile, start), Place(f"the map of '{name}'")
        if (layout := find_rooms(costmap, _takes_any_size(mission))) is None:
            raise InputError.at(place, f"has no floor that is wide enough for '{profile.robot}'")
        if len(layout.rooms) > MOST_ROOMS:
            cause = f"has {len(layout.rooms)} rooms, and the limit is {MOST_ROOMS}"
            raise InputError.at(place, cause)
        return cls(name, ros_map, layout, RoomGraph.of(layout, costmap))

    def strewn(
        self, world: World, evenly: int, radius: float, episodes: int, rng: np.random.Generator
    ) -> Array:
        """Marble counts, indexed by episode and room, drawn as the simulator strews them."""
        counts = np.zeros((episodes, len(self.graph)), int)
        drawn = strewings(world, evenly, radius, rng)
        for count, marbles in zip(counts, drawn, strict=False):
            labels = self.layout.grid.look_up(self.layout.labels, np.reshape(marbles, (-1, 2)))
            np.add.at(count, labels - 1, 1)
        return counts

    def richness_in(self, path: Path) -> Array:
        """Each room's mean number of marbles: the sum of the file's entries that lie in it."""
        usual, mistakes = np.zeros(len(self.graph)), Mistakes()
        for index, listed in enumerate(load_richness(path).rooms):
            if not listed.is_in(self.layout):
                place = place_within(load_document(path, lambda table: table), "rooms", index)
                x, y = listed.at
                mistakes.add(place, f"at: ({x:g}, {y:g}) is in no room of '{self.name}'")
            usual[self.layout.room_at(listed.at).label - 1] += listed.marbles
        mistakes.raise_any()
        return usual


def _takes_any_size(mission: Mission) -> bool:
    """The `any_size` of the mission's `find_rooms`.

    True if that looks for no doorways, since `order_rooms` then does, at any size.
    """
    tree = mission.build()
    finders = [node for node in tree.root.iterate() if isinstance(node, FindRooms)]
    tree.discard()
    return next((finder.any_size for finder in finders if finder.method == "doorways"), True)


def _costmap_of(ros_map: RosMap, profile: Profile, start: Pose | None) -> Costmap:
    """The costmap that a run would have, but with clearance in whole cells.

    The finer kind needs Numba, and 100 MB more.
    """
    board = Perception(profile, ("costmap",)).blackboard
    draw_given_map(ros_map, board.map.occupancy)
    costmap = board.costmap.snapshot()
    costmap = replace(
        costmap, clearance=(distance_from(costmap.occupied) - 0.5) * costmap.grid.resolution
    )
    return replace(costmap, pose=start or Pose(*costmap.grid.centres(heart_of(costmap.passable))))
