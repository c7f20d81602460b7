"""trundle train MISSION"""

from pathlib import Path
from typing import TYPE_CHECKING

import typer

from trundle.cli.options import STOPPED, from_flags
from trundle.core.errors import InputError, Place

if TYPE_CHECKING:
    from trundle.control.learned_order import LearnedOrder
    from trundle.hardware.profile import Profile
    from trundle.learning.buildings import Building
    from trundle.sim.world import World
    from trundle.trees.mission import Mission

_ORDER, _PICTURE = "order.yaml", "order.png"


def train_order(
    mission: str,
    robot: str | None,
    world: str | None,
    given_map: Path | None,
    richness: Path | None,
    flags: dict[str, str | None],
    out: Path,
) -> None:
    import numpy as np

    from trundle.cli.bar import Bar
    from trundle.core.formats.files import make_folder
    from trundle.hardware.profile import ROBOTS, load_profile
    from trundle.learning.order_training import OrderRecipe, learn_order
    from trundle.trees.mission import load_mission

    recipe, loaded = from_flags(OrderRecipe, **flags), load_mission(mission)
    stage = loaded.file.stage
    profile = load_profile(stage.choose(ROBOTS, robot))
    building, simulated = _building(loaded, profile, world, given_map, recipe.seed)
    rng, radius = np.random.default_rng(recipe.seed), profile.body.radius
    if simulated and not richness:
        evenly = stage.strew.marbles if stage.strew and simulated.marbles is None else 0
        marbles = building.strewn(simulated, evenly, radius, recipe.episodes, rng)
        usual = marbles.mean(axis=0)
    else:
        usual = building.richness_in(richness) if richness else np.ones(len(building.graph))
        marbles = rng.poisson(usual, (recipe.episodes, len(usual)))
    if not usual.any():
        cause = "no room has any marbles, so there is nothing to learn; give rooms their 'marbles'"
        raise InputError.at(Place(str(richness or building.name)), cause)
    make_folder(out)
    try:
        with Bar(len(usual)) as bar:
            order = learn_order(building, marbles, usual, recipe, bar.show)
    except KeyboardInterrupt:
        typer.echo("Stopped. Nothing was written.", err=True)
        raise typer.Exit(STOPPED) from None
    start = building.layout.room_at(simulated.starting_pose(radius).point).label if simulated else 1
    _conclude(order, building, start, out)
    if not (simulated or richness):
        typer.echo("All rooms were taken to be equally rich. If they are not, set 'marbles' in a")
        typer.echo(f"copy of {_ORDER}, and give that to --richness.")


def _building(
    mission: "Mission",
    profile: "Profile",
    world: str | None,
    given_map: Path | None,
    seed: int,
) -> tuple["Building", "World | None"]:
    from trundle.learning.buildings import Building
    from trundle.perception.mapping.given_map import load_given_map
    from trundle.scenarios.staging import known_map
    from trundle.sim.loading import WORLDS, load_world

    if given_map and world:
        raise InputError.at(Place("--world, --map"), "give only one of them")
    if given_map:
        plan = load_given_map(given_map, profile)
        return Building.of(given_map.stem, plan, mission, profile, start=None), None
    stage, radius = mission.file.stage, profile.body.radius
    place = load_world(stage.choose(WORLDS, world), radius, seed, with_dock=False)
    if (drawn := known_map(stage, place, profile)) is None:
        cause = "an order of rooms is learned on a map; give --map, or add 'known_map: true'"
        raise InputError.at(Place(mission.name), cause)
    return Building.of(place.name, drawn, mission, profile, place.starting_pose(radius)), place


def _conclude(order: "LearnedOrder", building: "Building", start: int, out: Path) -> None:
    from trundle.control.learned_order import save_order
    from trundle.core.formats.files import write_file
    from trundle.core.wording import counted
    from trundle.learning.order_picture import draw_order
    from trundle.storage.pictures.page import as_png

    save_order(order, out / _ORDER)
    picture = draw_order(order, building, start - 1)
    write_file(out / _PICTURE, as_png(picture))
    walk, rooms = order.rooms[start - 1].walk, order.rooms
    found = sum(rooms[number - 1].marbles for number in set(walk))
    typer.echo(
        f"{order.room_order}: {counted(len(rooms), 'room')}, which usually hold "
        f"{sum(room.marbles for room in rooms):.1f} marbles.\n"
        f"From room {start}: {' > '.join(map(str, walk))}, with {found:.1f} of them.\n"
        f"Wrote {out / _ORDER}, for 'order_rooms'; the picture is {_PICTURE} beside it."
    )
