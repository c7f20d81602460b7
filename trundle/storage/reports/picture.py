"""run.png: the map, the rooms, the route, and the floor that was cleaned or missed."""

import math

import numpy as np

from trundle.control.avoidance.hand_offs import HandOff
from trundle.control.planning.paths import runs
from trundle.core.geometry import Pose
from trundle.core.grid import distance_from
from trundle.core.kernels import Array
from trundle.core.wording import clock
from trundle.perception.home.cleaning_job import Scope
from trundle.perception.mapping.costmap import Costmap
from trundle.storage.pictures.canvas import FINEST, Canvas
from trundle.storage.pictures.page import (
    CLEANING,
    DOCK,
    DRIVING,
    FALL_BACK,
    FENCE,
    FLOOR,
    HAND_OFF,
    HAZARD,
    MISSED,
    ROOM_TINTS,
    UNSEEN,
    VETO,
    WALL,
    Legend,
    framed,
)
from trundle.storage.reports.record import Record
from trundle.storage.reports.sections import sections_of

# An axis's arrow as a polyline of unit length, and its length in pixels.
_ARROW, _ARROW_PIXELS = np.array([[0, 0], [1, 0], [0.8, 0.13], [1, 0], [0.8, -0.13]]), 40
_SHUT_OFF = 0.25  # m²; with more, the referee may be counting less floor than was asked for
_NEAR_REACH = 0.9  # metres that the picture shows beyond where the robot can go


def draw_run(record: Record) -> Array:
    """The picture of a run: in the world frame if the truth is known, and else in the map frame."""
    costmap, truth = record.robot.costmap.snapshot(), record.truth
    frame = truth.map_frame if truth else Pose()
    shown = costmap.seen & (
        distance_from(costmap.reachable | costmap.was_open | costmap.trail)
        * costmap.grid.resolution
        < _NEAR_REACH
    )
    sections = sections_of(record)
    wanted = [points for section in sections if (points := section.extent()) is not None]
    floor = costmap.grid.centres(np.argwhere(shown[::4, ::4]) * 4)
    extent = np.vstack([floor, costmap.pose.point, *wanted])
    finest = max((section.finest for section in sections), default=FINEST)
    canvas = Canvas(frame.transform(extent), UNSEEN, 0.45 * FINEST / finest, finest=finest)
    canvas.fill(costmap.seen, costmap.grid, frame, FLOOR)
    has_cleaned = bool(costmap.cleaned.any())
    _draw_floor(canvas, record, costmap, frame, has_cleaned)
    canvas.fill(costmap.occupied, costmap.grid, frame, WALL)
    _draw_route(canvas, record.robot.map.tracks.path[:, 1:4], frame)
    _draw_hand_offs(canvas, record.hand_offs.log, frame)
    for x, y in (*record.robot.hazards.drops, *record.robot.hazards.bumps):
        canvas.disc((x, y), frame, 0.025 * FINEST / finest, HAZARD)
    for line in record.robot.fences.lines:
        canvas.line(line, frame, FENCE, thickness=2)
    if costmap.dock:
        canvas.disc(costmap.dock, frame, 0.1, DOCK)
    added = [entry for section in sections for entry in section.draw(canvas, frame)]
    _draw_axes(canvas, frame)
    for room in record.room_map.rooms if record.room_map else ():
        canvas.label(room.name, room.centre, frame)
    return framed(canvas, _title(record, costmap), _legend(record, has_cleaned) + added)


def _draw_floor(
    canvas: Canvas, record: Record, costmap: Costmap, frame: Pose, cleaned: bool
) -> None:
    tinted = costmap.cleaned if cleaned else costmap.cleanable
    labels = (
        record.room_map.labels_over(costmap.grid, costmap.cleaned.shape) - 1
        if record.room_map
        else np.zeros(tinted.shape, np.int16)
    )
    for index, tint in enumerate(ROOM_TINTS):
        canvas.fill(tinted & (labels % len(ROOM_TINTS) == index), costmap.grid, frame, tint)
    if cleaned and (truth := record.truth) and _is_of_all_floor(record):
        canvas.fill(truth.cleanable & ~truth.swept, truth.grid, truth.axes, MISSED)
        shut_off = costmap.owed & ~costmap.cleanable  # which the referee may know nothing of
        canvas.fill(shut_off & ~costmap.cleaned, costmap.grid, frame, MISSED)
    elif cleaned:
        canvas.fill(costmap.owed & ~costmap.cleaned, costmap.grid, frame, MISSED)


def _is_of_all_floor(record: Record) -> bool:
    """Whether the referee's coverage applies: it ignores partial jobs, fences and earlier runs."""
    robot = record.robot
    is_resumed = robot.map.memory is not None and robot.map.memory.unfinished is not None
    return record.cleaning_job.scope == Scope() and not (robot.fences.lines or is_resumed)


def _draw_route(canvas: Canvas, route: Array, frame: Pose) -> None:
    for brush, colour in ((True, CLEANING), (False, DRIVING)):
        for start, end in runs(route[:, 2] == brush):
            canvas.line(route[max(start - 1, 0) : end, :2], frame, colour)


def _draw_hand_offs(canvas: Canvas, hand_offs: list[HandOff], frame: Pose) -> None:
    for hand_off in hand_offs:
        path = np.array(hand_off.path).reshape(-1, 2)
        canvas.line(path, frame, FALL_BACK if hand_off.fell_back else HAND_OFF, thickness=3)
        for point in hand_off.vetoes:
            canvas.disc(point, frame, 0.035, VETO)


def _draw_axes(canvas: Canvas, frame: Pose) -> None:
    """Draw the map frame's axes, in which missions give their positions."""
    for name, heading in (("x", 0.0), ("y", math.pi / 2)):
        arrow = Pose(theta=heading).transform(_ARROW * _ARROW_PIXELS / canvas.scale)
        canvas.line(arrow, frame, DOCK, thickness=2)
        canvas.label(
            name, Pose(theta=heading).to_world(1.35 * _ARROW_PIXELS / canvas.scale, 0), frame
        )


def _title(record: Record, costmap: Costmap) -> str:
    truth = record.truth
    is_all_open = costmap.area(costmap.owed & ~costmap.cleanable) < _SHUT_OFF
    is_refereed = truth and is_all_open and _is_of_all_floor(record)
    coverage = truth.measures["coverage"] if truth and is_refereed else costmap.coverage
    parts = [record.outcome.status, clock(record.robot.time)]
    if coverage:
        parts.append(f"{coverage:.1%} cleaned")
    return f"{record.mission}{f' in {truth.world}' if truth else ''}: {', '.join(parts)}"


def _legend(record: Record, has_cleaned: bool) -> Legend:
    """The legend, with only the entries that the picture has."""
    robot, has_handed_off = record.robot, bool(record.hand_offs.log)
    hazards, tints = robot.hazards, ROOM_TINTS[: 3 if record.room_map else 1]
    entries = [
        (True, ("cleaned" if has_cleaned else "reachable") + ", by room" * (len(tints) > 1), tints),
        (has_cleaned, "missed", [MISSED]),
        (True, "other floor", [FLOOR]),
        (has_cleaned, "route, brush on", [CLEANING]),
        (True, "route, brush off" if has_cleaned else "route", [DRIVING]),
        (has_handed_off, "route, handed off", [HAND_OFF]),
        (has_handed_off, "route, fell back", [FALL_BACK]),
        (has_handed_off, "guard's veto", [VETO]),
        (True, "wall or furniture", [WALL]),
        (len(hazards.drops) + len(hazards.bumps) > 0, "drop or bump", [HAZARD]),
        (
            True,
            "dock; map's axes" if "dock" in robot and robot.dock.berth else "map's axes",
            [DOCK],
        ),
        (True, "not seen", [UNSEEN]),
        (bool(robot.fences.lines), "fence", [FENCE]),
    ]
    return [(name, colours) for is_there, name, colours in entries if is_there]
