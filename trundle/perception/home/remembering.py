"""From beliefs to a memory, and back."""

from trundle.core.geometry import Pose
from trundle.perception.beliefs import Beliefs
from trundle.perception.home.arranging import arranged
from trundle.perception.home.memory import Memory
from trundle.perception.mapping.walls import find_walls


def memory_of(beliefs: Beliefs, last_sure_at: Pose, now: float) -> Memory:
    """A copy, which another thread may pack."""
    return Memory(
        grid=beliefs.layers.grid,
        log_odds=beliefs.occupancy.log_odds.cells.copy(),
        hits=beliefs.occupancy.hits.cells.copy(),
        trail=beliefs.tracks.trail.cells.copy(),
        cleaned=beliefs.tracks.cleaned.cells.copy(),
        drops=beliefs.hazards.drops,
        dirt=beliefs.dirt.spots,
        rooms=beliefs.rooms.found if beliefs.rooms else None,
        berth=beliefs.dock.berth,
        pose=last_sure_at,
        unfinished=beliefs.cleaning_job.unfinished,
        saved_at=now,
    )


def recall(memory: Memory, beliefs: Beliefs) -> None:
    """Before the first tick. The robot has yet to find itself in what it remembers."""
    occupancy, tracks = beliefs.occupancy, beliefs.tracks
    beliefs.layers.lay_out(memory.grid, memory.log_odds.shape)
    occupancy.log_odds.cells[:], occupancy.hits.cells[:] = memory.log_odds, memory.hits
    tracks.trail.cells[:], tracks.cleaned.cells[:] = memory.trail, memory.cleaned
    beliefs.chart.structure.walls = find_walls(occupancy.occupied, memory.grid)
    beliefs.hazards.recall(memory.drops)
    beliefs.clearance.refresh_all(beliefs.hazards.points)
    beliefs.dirt.history = {(x, y): amount for x, y, amount in memory.dirt.tolist()}
    beliefs.rooms = memory.rooms and arranged(memory.rooms, beliefs.markings)
    beliefs.dock.berth, beliefs.cleaning_job.unfinished = memory.berth, memory.unfinished
    beliefs.localiser.begin_in_given_map(hint=memory.pose.point)
    beliefs.memory, beliefs.loops = memory, None
