"""Which rooms lie next to which, and walks from one to the next."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from trundle.perception.mapping.costmap import Costmap
from trundle.perception.rooms.room_map import RoomMap

Walk = Sequence[int]  # rooms by index, each a move from the one before


@dataclass(frozen=True)
class RoomGraph:
    """The adjacency graph of rooms. `neighbours` lists each room's, by index from 0."""

    neighbours: Sequence[Sequence[int]]

    @classmethod
    def of(cls, rooms: RoomMap, costmap: Costmap) -> "RoomGraph":
        """The graph that joins rooms if the robot can drive straight from one into the other."""
        labels = rooms.labels_over(costmap.grid, costmap.reachable.shape) * costmap.reachable
        joined = np.zeros((len(rooms.rooms),) * 2, bool)
        for here, there in ((labels[1:], labels[:-1]), (labels[:, 1:], labels[:, :-1])):
            border = (here != there) & (here > 0) & (there > 0)
            joined[here[border] - 1, there[border] - 1] = True
        return cls([np.flatnonzero(row).tolist() for row in joined | joined.T])

    def __len__(self) -> int:
        return len(self.neighbours)

    def ways_from(self, start: int) -> dict[int, Walk]:
        """The walk of fewest moves to each room that can be reached, nearest first."""
        ways: dict[int, Walk] = {start: [start]}
        queue = [start]
        for room in queue:
            for onward in self.neighbours[room]:
                if onward not in ways:
                    ways[onward] = [*ways[room], onward]
                    queue.append(onward)
        return ways

    def extended(self, walk: Walk, rooms: Iterable[int]) -> Walk:
        """The walk, and then on to each of those rooms that it has not entered by then."""
        longer = list(walk)
        for room in rooms:
            if room not in longer:
                longer += self.ways_from(longer[-1]).get(room, [])[1:]
        return longer
