"""Heaps of dirt, and what looking out for them costs on a clean floor."""

from dataclasses import replace
from statistics import median

import numpy as np

from benchmarks.common import conclude, print_table
from benchmarks.living import CORES, VACUUM, Jobs, Report, each, is_sound, report, simulation
from benchmarks.sonar_rooms import furnished_room
from trundle.sim.space import Space
from trundle.sim.world import Heap

_GRAINS, _RADIUS = (100, 300, 900), 0.15


def dirt(seeds: int = 20, first: int = 0, jobs: Jobs = CORES) -> None:
    """`clean-home` in generated rooms: with three heaps, clean, and clean with sensing off."""
    dirty, heeding, heedless = zip(*each(_runs, range(first, first + seeds), jobs), strict=True)
    heaps = [run["truth"]["heaps"] for run in dirty]
    seconds = np.array([[heap["seconds"] for heap in three] for three in heaps])
    removed = np.array([[1 - heap["left"] / heap["grains"] for heap in three] for three in heaps])
    print_table(
        [
            {
                "grains": str(grains),
                "s over it, median": f"{median(times):.1f}",
                "removed, least": f"{min(shares):.1%}",
            }
            for grains, times, shares in zip(_GRAINS, seconds.T, removed.T, strict=True)
        ]
    )
    rising = int((np.diff(seconds) > 0).all(axis=1).sum())
    extra = max(
        on["seconds"] / off["seconds"] - 1 for on, off in zip(heeding, heedless, strict=True)
    )
    conclude(
        {
            "every run docks, with no fall or collision": all([*map(is_sound, dirty + heeding)]),
            f"the times rise with the heaps ({rising} of {seeds})": rising == seeds,
            "each heap is 90% removed": removed.min() >= 0.9,
            f"a clean floor takes under 3% longer (at most {extra:.1%})": extra < 0.03,
        }
    )


def _runs(seed: int) -> tuple[Report, Report, Report]:
    clean, rng = furnished_room(seed, door=False).drawn.build(), np.random.default_rng(seed)
    places = Space(clean, VACUUM.body.radius + _RADIUS).places
    taken = [clean.base(VACUUM.body.radius).point]
    for _ in _GRAINS:  # in the open, and as far apart as 1 m if the room allows
        apart = np.min([np.hypot(*(places - point).T) for point in taken], axis=0)
        x, y = rng.choice(places[apart >= min(1.0, apart.max())]).tolist()
        taken.append((x, y))
    heaps = [Heap(at, _RADIUS, grains) for at, grains in zip(taken[1:], _GRAINS, strict=True)]
    return (
        report(simulation("clean-home", replace(clean, dirt=heaps), seed)),
        report(simulation("clean-home", clean, seed)),
        report(simulation("clean-home", clean, seed, heed_dirt=False)),
    )
