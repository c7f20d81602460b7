"""How well single pictures tell of marbles 2 to 10 m away, with walls and marbles in the way."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, NamedTuple

import cv2
import numpy as np
import typer
from scipy.optimize import linear_sum_assignment

from benchmarks.common import conclude, print_table
from trundle.apps.marbles.lens import Lens
from trundle.apps.marbles.sighting import View
from trundle.apps.marbles.world import RADIUS, LooseMarbles, strewn
from trundle.core.formats.shapes import rectangle
from trundle.core.geometry import Point, Pose, on_circle
from trundle.core.kernels import Array
from trundle.hardware.backend import Readings
from trundle.hardware.camera import Camera
from trundle.sim.camera import SimulatedCamera
from trundle.sim.loading import load_world
from trundle.sim.outlines import cast_ray, sides
from trundle.sim.space import Space
from trundle.sim.world import Thing, World

CAMERA = Camera(kind="camera")
NEAREST, FARTHEST = 2.0, 10.0
VISIBLE = 0.5  # of its disc shows
_MATCH = 0.5  # a sighting is of a marble if it places the centre inside that marble
_ROBOT_RADIUS, _FLOOR_PER_MARBLE = 0.25, 14.0
_SAMPLES = np.arange(120) + 0.5
_DISC = np.sqrt(_SAMPLES / len(_SAMPLES))[:, None] * on_circle(1, _SAMPLES * 2.39996)  # a sunflower


class Case(NamedTuple):
    """A marble within range. `error` is a share of its distance, or None if it was not found."""

    distance: float
    shown: float
    is_overlapped: bool
    error: float | None


@dataclass
class JobProgress:
    cases: list[Case] = field(default_factory=list)
    sightings: int = 0
    false: int = 0

    def add(self, world: World, eye: Pose, marbles: Array, seen: list[Point]) -> None:
        true = eye.inverse().transform(marbles)
        apart = np.linalg.norm(true[:, None] - np.reshape(seen, (-1, 2)), axis=2)
        pairs = zip(*linear_sum_assignment(np.minimum(apart, _MATCH)), strict=True)
        matches = {marble: sight for marble, sight in pairs if apart[marble, sight] < _MATCH}
        for sight, point in enumerate(seen):
            if NEAREST <= math.hypot(*point) <= FARTHEST:
                self.sightings += 1
                self.false += sight not in matches.values()
        for marble, point in enumerate(true):
            if point[0] > 0 and NEAREST <= (distance := math.hypot(*point)) <= FARTHEST:
                shown, is_overlapped = showing(world, eye, true, marble)
                found = math.hypot(*seen[matches[marble]]) if marble in matches else None
                error = None if found is None else abs(found / distance - 1)
                self.cases.append(Case(distance, shown, is_overlapped, error))


def hall(rng: np.random.Generator) -> World:
    """24 by 18 m, with stretches of wall and pillars at any angle."""
    sizes = [(rng.uniform(2, 6), 0.15) for _ in range(8)] + [(0.4, 0.4)] * 6
    places = rng.uniform((-9, -6, 0), (9, 6, math.pi), (len(sizes), 3))
    shapes = [Pose(*at).transform(rectangle(*size)) for at, size in zip(places, sizes, strict=True)]
    walls = sides(rectangle(24, 18))
    return World("hall", walls, None, (Thing("walls", shapes),), start=Pose(-11.4, -8.4))


def showing(world: World, eye: Pose, marbles: Array, which: int) -> tuple[float, bool]:
    """By geometry alone: the share of rays to a marble that are in the picture and meet nothing
    before it; and whether another marble is in the way of any. `marbles` are in the eye's frame."""
    centres = np.column_stack([marbles, np.full(len(marbles), RADIUS - CAMERA.height)])
    centre, distance = centres[which], np.linalg.norm(centres[which])
    across = np.linalg.svd(centre[None])[2][1:]
    rays = centre + _DISC @ across * RADIUS * distance / math.sqrt(distance**2 - RADIUS**2)
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    rays = rays[rays[:, 0] > 0.7]  # the lens's polynomial means nothing far outside the picture
    if not len(rays):
        return 0.0, False
    along = rays @ centres.T
    inside = RADIUS**2 - (centres**2).sum(axis=1) + along**2
    hits = np.where((inside > 0) & (along > 0), along - np.sqrt(np.abs(inside)), math.inf)
    is_first = hits.argmin(axis=1) == which
    reaches = hits[:, which] * np.hypot(rays[:, 0], rays[:, 1])
    angles = eye.theta + np.arctan2(rays[:, 1], rays[:, 0])
    to_walls = np.array([cast_ray(world.visible, *eye.point, a, 2 * FARTHEST) for a in angles])
    optical, still = rays[:, [1, 2, 0]] * (-1, -1, 1), np.zeros(3)
    pixels = cv2.projectPoints(optical, still, still, CAMERA.matrix, CAMERA.distortion.coefficients)
    is_framed = (np.abs(pixels[0][:, 0] - CAMERA.matrix[:2, 2]) < np.divide(CAMERA.size, 2)).all(1)
    return (is_first & is_framed & (to_walls > reaches)).sum() / len(_DISC), not is_first.all()


def scenes(
    world: World, count: int, rng: np.random.Generator
) -> Iterator[tuple[Pose, Array, Array]]:
    """Poses at random on the floor, each with the marbles and the picture that a run would get."""
    space, camera = Space(world, _ROBOT_RADIUS), SimulatedCamera(CAMERA, rng)
    places = space.places
    wanted = round(len(places) * space.grid.resolution**2 / _FLOOR_PER_MARBLE)
    marbles = np.reshape(strewn(world, wanted, _ROBOT_RADIUS, rng), (-1, 2))
    for _ in range(count):
        x, y = rng.choice(places).tolist()
        eye = Pose(x, y, rng.uniform(-math.pi, math.pi))
        untouched = marbles[np.hypot(*(marbles - eye.point).T) > RADIUS + _ROBOT_RADIUS]
        readings = Readings(
            0.0, image=camera.picture(world, eye, [LooseMarbles(untouched)], np.empty((0, 3)))
        )
        readings.round_off()
        assert readings.image is not None
        yield eye, untouched, readings.image


def found_and_error(cases: list[Case]) -> tuple[float, float]:
    errors = [case.error for case in cases if case.error is not None]
    return len(errors) / len(cases), float(np.mean(errors)) if errors else math.nan


def sighting(
    seeds: Annotated[int, typer.Option(min=1, help="Each has its own walls and marbles.")] = 20,
    first_seed: Annotated[int, typer.Option(min=0)] = 100,
    pictures: Annotated[int, typer.Option(min=20, help="For each seed.")] = 150,
    world: Annotated[Path | None, typer.Option(help="In place of the random halls.")] = None,
) -> None:
    """Marbles in single pictures: the share found, false ones, and the error in distance."""
    progress, lens, seconds = JobProgress(), Lens(CAMERA), []
    given = world and load_world(world, _ROBOT_RADIUS)
    for seed in range(first_seed, first_seed + seeds):
        rng = np.random.default_rng(seed)
        place = given or hall(rng)
        for eye, marbles, picture in scenes(place, pictures, rng):
            began = time.thread_time()
            seen = View(picture, CAMERA, lens).marbles
            seconds.append(time.thread_time() - began)
            progress.add(place, eye, marbles, seen)
    visible = [case for case in progress.cases if case.shown >= VISIBLE]
    groups = {
        "visible": visible,
        **{
            f"{d} to {d + 2} m": [c for c in visible if d <= c.distance < d + 2]
            for d in (2, 4, 6, 8)
        },
        "whole": [case for case in visible if case.shown == 1],
        "partly hidden": [case for case in visible if case.shown < 1],
        "partly behind another": [case for case in visible if case.is_overlapped],
        "not visible: 25 to 50% shows": [c for c in progress.cases if 0.25 <= c.shown < VISIBLE],
    }
    print_table(
        [
            {
                "Marbles": name,
                "Count": str(len(cases)),
                "Found": f"{found:.1%}",
                "Error": f"{off:.2%}",
            }
            for name, cases in groups.items()
            if cases
            for found, off in [found_and_error(cases)]
        ]
    )
    median, worst = 1000 * np.percentile(seconds, (50, 99))
    print(f"\n{progress.false} of {progress.sightings} sightings are false")
    print(f"a picture takes {median:.1f} ms, and {worst:.1f} ms at the 99th percentile")
    found, error = found_and_error(visible) if visible else (0.0, math.nan)
    conclude(
        {
            "95% of visible marbles are found": found >= 0.95,
            "under 1% of sightings are false": progress.false < 0.01 * progress.sightings,
            "the mean error in distance is 3% or less": error <= 0.03,
        }
    )
