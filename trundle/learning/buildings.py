"""A building as a robot divides it into rooms, and the marbles that each holds in each episode."""

from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from trundle.behaviours.mapping import FindRooms
from trundle.control.learned_order import MOST_ROOMS, load_richness
from trundle.errors import InputError, Mistakes, Place
from trundle.formats.documents import load_document, place_within
from trundle.formats.ros_map import RosMap
from trundle.geometry import Pose
from trundle.grid import regions
from trundle.hardware.profile import Profile
from trundle.kernels import Array
from trundle.perception.beliefs import Beliefs
from trundle.perception.room_graph import RoomGraph
from trundle.perception.room_map import RoomMap
from trundle.perception.rooms import find_rooms
from trundle.sim.strewings import strewings
from trundle.sim.world import World
from trundle.trees.mission import Mission

_STREWINGS = 2000  # each episode draws one of these: placing marbles takes longer than learning


@dataclass(frozen=True)
class Building:
    name: str
    ros_map: RosMap
    layout: RoomMap
    graph: RoomGraph

    @classmethod
    def of(
        cls, name: str, ros_map: RosMap, mission: Mission, profile: Profile, start: Pose | None
    ) -> "Building":
        """As that mission would find it. With no `start`, the largest part that the robot can drive in."""
        beliefs, place = Beliefs(profile), Place(f"the map of '{name}'")
        beliefs.start_from(ros_map)
        plan = beliefs.floor_plan()
        del beliefs  # a large map's layers need not be held twice
        if start is None:
            parts, sizes = regions(plan.passable)
            cell = np.unravel_index(np.argmax(parts == sizes.argmax()), parts.shape)
            start = Pose(*plan.grid.centres(np.array(cell)))
        plan = replace(plan, pose=start)
        if (layout := find_rooms(plan, _takes_any_size(mission))) is None:
            raise InputError.at(place, f"has no floor that is wide enough for '{profile.robot}'")
        if len(layout.rooms) > MOST_ROOMS:
            cause = f"has {len(layout.rooms)} rooms, and the limit is {MOST_ROOMS}"
            raise InputError.at(place, cause)
        return cls(name, ros_map, layout, RoomGraph.of(layout, plan))

    def strewn(
        self, world: World, evenly: int, radius: float, episodes: int, chance: np.random.Generator
    ) -> Array:
        """By episode and room, as the simulator strews them."""
        counts = np.zeros((min(episodes, _STREWINGS), len(self.graph)), int)
        drawn = islice(strewings(world, evenly, radius, chance), len(counts))
        for count, marbles in zip(counts, drawn, strict=True):
            labels = self.layout.grid.look_up(self.layout.labels, np.reshape(marbles, (-1, 2)))
            np.add.at(count, labels - 1, 1)
        return chance.choice(counts, episodes)

    def richness_in(self, path: Path) -> Array:
        """Each room's usual number: the sum of those listed at places in it."""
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
    """What its `find_rooms` says. If it looks for no doorways, `order_rooms` does, of any size."""
    tree = mission.build()
    finders = [node for node in tree.root.iterate() if isinstance(node, FindRooms)]
    tree.discard()
    return next((finder.any_size for finder in finders if finder.method == "doorways"), True)
