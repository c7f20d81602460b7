"""Copying a home's memory from the blackboard, and restoring it."""

from trundle.core.geometry import Pose
from trundle.core.grid import distance_from
from trundle.core.kernels import Array
from trundle.perception.home.arranging import arranged
from trundle.perception.home.memory import Memory
from trundle.perception.keys import PerceptionKeys
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.mapping.walls import find_walls
from trundle.perception.rooms.room_map import RoomMap

_SPARE = (
    0.01  # metres beside the body; any more might shut a narrow door on the rooms' coarse cells
)

MEMORY_KEYS = (
    "map",
    "hazards",
    "localiser",
    "fences",
    "dock",
    "layout",
    "dirt_map",
    "cleaning_job",
)


def memory_of(board: PerceptionKeys, last_sure_at: Pose, now: float) -> Memory:
    """A copy of what is worth keeping, which another thread may pack. `now` is Unix time."""
    occupancy, tracks, rooms = board.map.occupancy, board.map.tracks, board.layout.room_map
    return Memory(
        grid=board.map.grid,
        log_odds=occupancy.log_odds.cells.copy(),
        hits=occupancy.hits.cells.copy(),
        trail=tracks.trail.cells.copy(),
        cleaned=tracks.cleaned.cells.copy(),
        drops=board.hazards.drops,
        dirt=board.dirt_map.spots,
        rooms=rooms.found if rooms else None,
        berth=board.dock.berth,
        pose=last_sure_at,
        unfinished=board.cleaning_job.unfinished,
        saved_at=now,
    )


def recall(board: PerceptionKeys, memory: Memory) -> None:
    """Before the first tick: start from a memory, in which the robot has yet to find itself."""
    layered, occupancy, tracks = board.map, board.map.occupancy, board.map.tracks
    layered.memory = memory
    layered.layers.lay_out(memory.grid, memory.log_odds.shape)
    occupancy.log_odds.cells[:], occupancy.hits.cells[:] = memory.log_odds, memory.hits
    tracks.trail.cells[:], tracks.cleaned.cells[:] = memory.trail, memory.cleaned
    layered.structure.walls = find_walls(occupancy.occupied, memory.grid)
    board.hazards.recall(memory.drops, tracks.has_borne)
    layered.clearance.refresh_all(board.hazards.points)
    if memory.rooms:
        tracks.remembered.cells[:] = _floor_of(memory.rooms, board.costmap.snapshot())
    board.dirt_map.history = {(x, y): amount for x, y, amount in memory.dirt.tolist()}
    board.layout.room_map = memory.rooms and arranged(memory.rooms, board.fences.markings)
    board.dock.berth, board.cleaning_job.unfinished = memory.berth, memory.unfinished
    board.localiser.begin_in_given_map(hint=memory.pose.point)


def _floor_of(rooms: RoomMap, costmap: Costmap) -> Array:
    """Where the body's centre could go in the rooms, though a door may have been shut since."""
    floor = rooms.floor_over(costmap.grid, costmap.trail.shape)
    is_inside = distance_from(~floor) * costmap.grid.resolution > costmap.body.radius + _SPARE
    centres: Array = (is_inside | costmap.trail) & costmap.seen
    return centres
