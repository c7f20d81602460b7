"""Revisions that reach across several keys at once, such as closing a loop or moving a fence.

Behaviours and the run call them between two updates of the modules.
"""

from collections.abc import Callable

from trundle.core.formats.ros_map import RosMap
from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.perception.home.arranging import arranged
from trundle.perception.home.markings import Markings
from trundle.perception.keys import PerceptionKeys
from trundle.perception.mapping.rebuilding import Rebuilt, rebuilding


def start_from(board: PerceptionKeys, ros_map: RosMap) -> None:
    """Before the first tick: take a saved map, in which the robot has yet to find itself."""
    board.map.draw_given(ros_map)
    costmap = board.costmap.snapshot()
    board.map.tracks.remembered.cells[:] = costmap.seen & costmap.with_gap(costmap.gaps.cleaning)
    board.localiser.begin_in_given_map()


def shift_pose(board: PerceptionKeys, shift: Pose) -> None:
    """Move the robot's place in the map, and with it all that it has just seen."""
    board.pose_filter.move_to(shift.compose(board.pose_filter.pose))
    board.scan_buffer.shift(shift)


def relocate(board: PerceptionKeys, found: Pose) -> None:
    """End a spell of being lost: the last scan was taken at `found`, in the map."""
    assert board.scan_buffer.last_view
    beams, believed = board.scan_buffer.last_view
    if match := board.map.match(beams, found):
        found = match.pose
    shift_pose(board, shift := found.compose(believed.inverse()))
    board.localiser.settle_at(found, shift)


def remapping(board: PerceptionKeys) -> Callable[[], Rebuilt]:
    """A function that rebuilds the map after a loop closure, to be run as a background job.

    `close_loop` takes its result.
    """
    assert board.loop_closer
    correction = board.loop_closer.correction()
    rooms = board.layout.room_map if "layout" in board else None
    hazards = board.hazards.corrected(correction)
    return rebuilding(correction, board.map, board.map.blank(), hazards, rooms)


def close_loop(board: PerceptionKeys, rebuilt: Rebuilt) -> None:
    """Take the map that has been made again, and move the pose, hazards, rooms and dock to suit."""
    assert board.loop_closer
    correction, layered_map, rooms = rebuilt
    board.map.replace_with(layered_map)
    shift_pose(board, correction.pose(Pose(), board.time))
    board.loop_closer.apply(correction)
    board.hazards.correct(correction)
    if "layout" in board:
        board.layout.room_map = rooms
    if "dock" in board and board.dock.berth:
        board.dock.berth = correction.pose(board.dock.berth, board.dock.seen_at)


def redraw(board: PerceptionKeys, pose: Pose, path: Array, floor: Array) -> None:
    """Take a better pose and path, and map all within the ring `floor` as free.

    This is for a robot with only dead reckoning.
    """
    board.hazards.shift(pose.compose(board.pose_filter.pose.inverse()))
    board.pose_filter.move_to(pose)
    board.map.replace_with(board.map.blank())
    board.map.draw_felt(path, floor, board.hazards.points)


def mark(board: PerceptionKeys, markings: Markings) -> None:
    """Take what people have marked on the map: names of rooms, zones, fences."""
    earlier, board.fences.markings = board.fences.markings, markings
    if "layout" in board and (rooms := board.layout.room_map) and rooms.found:
        board.layout.room_map = arranged(rooms.found, markings)
    if (earlier.keep_out, earlier.virtual_walls) != (markings.keep_out, markings.virtual_walls):
        board.map.tracks.once_open.cells[:] = False  # what is fenced off is not owed
        enclose(board, board.fences.enclosure)


def enclose(board: PerceptionKeys, ring: Array | None) -> None:
    """Keep the robot inside a ring of points in the map; or with None, no longer."""
    board.fences.redraw(ring)
    if len(changed := board.hazards.fence(board.fences.points)):
        board.map.layers.cover(changed)
        board.map.clearance.refresh_near(changed, board.hazards.points)
    if board.sparse_mapper:
        board.sparse_mapper.confine_to(ring)


def doubt_drops(board: PerceptionKeys, since: float) -> int:
    """Open the map at drops not felt a second time since then. Returns the number of points."""
    doubted = board.hazards.doubt_drops(since)
    board.map.clearance.refresh_near(doubted, board.hazards.points)
    return len(doubted)


def doubt_bumps(board: PerceptionKeys, points: Array) -> None:
    """Open the map at these points of bumps."""
    board.map.clearance.refresh_near(board.hazards.doubt_bumps(points), board.hazards.points)


def forget_blockages(board: PerceptionKeys) -> None:
    """Forget sticking places and doubt every bump, which only going there again can disprove."""
    board.map.tracks.blocked.cells[:] = False
    doubt_bumps(board, board.hazards.bumps)
    if board.sparse_mapper:
        board.sparse_mapper.reopen_trail(board.hazards.points)
