"""A recording as an animated GIF."""

import io
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
from PIL import Image
from pydantic_core import from_json

from trundle.core.formats.files import expect_own, write_file
from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.core.wording import clock
from trundle.station.feed import Scene
from trundle.station.sights import scan_on_map
from trundle.storage.pictures import page
from trundle.storage.pictures.canvas import INK, PAPER, Canvas, write
from trundle.storage.recording import maps
from trundle.storage.recording.reader import Recording
from trundle.storage.recording.topics import FLOOR, HISTORY, MARKS, RUN, SCAN, STATE

# _LEAST_STEP is the shortest step between frames, in seconds of the robot's time.
_MOST_FRAMES, _FRAME_MS, _LAST_FRAME_MS, _LEAST_STEP = 150, 100, 2000, 0.1
_LONGEST_SIDE, _CAPTION_HEIGHT, _LEAST_WIDTH = 640, 30, 480  # pixels
_NEAR_TRACK = 1.5  # metres of the map that are shown round where the robot has been
_COMMENT = b"A run of Trundle"
_FLOORS = {
    maps.FREE: page.FLOOR,
    maps.CLEANED: page.ROOM_TINTS[0],
    maps.OCCUPIED: page.WALL,
}


def write_animation(recording: Recording, path: Path) -> None:
    """Write a looping GIF of the robot, its scan and its map over the whole recording."""
    expect_own(path, rb"^GIF89a.*" + _COMMENT)
    first, *rest = map(_with_palette, _frames(recording))
    durations = [_FRAME_MS] * len(rest) + [_LAST_FRAME_MS]
    options = {"append_images": rest, "duration": durations, "comment": _COMMENT}
    first.save(gif := io.BytesIO(), "GIF", save_all=True, loop=0, **options)
    write_file(path, gif.getvalue())


def _frames(recording: Recording) -> Iterator[Array]:
    entries = (from_json(payload) for _, payload in recording.messages([HISTORY]))
    track = np.array([entry[:3] for entry in entries if isinstance(entry, list)], float)
    start, end = recording.span
    for time in np.linspace(start, end, int(np.clip((end - start) / _LEAST_STEP, 2, _MOST_FRAMES))):
        canvas = Canvas(track[:, 1:], page.UNSEEN, _NEAR_TRACK, _LONGEST_SIDE)
        caption = _draw(canvas, recording.scene_at(time), track[track[:, 0] <= time, 1:])
        margins = _CAPTION_HEIGHT, 0, 0, max(_LEAST_WIDTH - canvas.pixels.shape[1], 0)
        frame = cv2.copyMakeBorder(canvas.pixels, *margins, cv2.BORDER_CONSTANT, value=PAPER)
        write(frame, f"{clock(time)}   {caption}", (10, 20))
        yield frame


def _draw(canvas: Canvas, scene: Scene, track: Array) -> str:
    (cells, grid), here = maps.cells_of(from_json(scene[FLOOR])), Pose()
    for value, colour in _FLOORS.items():
        canvas.fill(cells == value, grid, here, colour)
    state, marks = from_json(scene[STATE]), from_json(scene[MARKS])
    pose = Pose(*state["blackboard"]["pose"])
    canvas.line(np.vstack([track, pose.point]), here, page.CLEANING)
    hits = from_json(scan_on_map(scene[SCAN], scene[RUN])) if SCAN in scene else []
    for x, y in np.reshape(hits, (-1, 2))[::2]:
        canvas.disc((x, y), here, 0.01, page.MISSED)
    for x, y in [*marks["drops"], *marks["bumps"]]:
        canvas.disc((x, y), here, 0.025, page.HAZARD)
    if marks["dock"]:
        canvas.disc(marks["dock"][:2], here, 0.1, page.DOCK)
    radius = from_json(scene[RUN])["robot"]["body"]["radius"]
    canvas.disc(pose.point, here, radius, page.DRIVING)
    canvas.line(np.array([[0.0, 0.0], [radius, 0.0]]), pose, INK, thickness=2)
    return f"battery {state['blackboard']['battery']:.0%}   {state['activity']}"


def _with_palette(frame: Array) -> Image.Image:
    return Image.fromarray(frame[..., ::-1]).quantize(64, Image.Quantize.FASTOCTREE)
