"""`trundle train MISSION`: learning a building's order of rooms."""

from pathlib import Path

import numpy as np

from trundle.apps.marbles.buildings import Building
from trundle.apps.marbles.files import LearnedOrder, save_order
from trundle.apps.marbles.order_picture import draw_order
from trundle.apps.marbles.order_training import OrderHyperparameters, learn_order
from trundle.core.bar import Bar
from trundle.core.errors import InputError, Place
from trundle.core.formats.files import write_file
from trundle.core.formats.flags import from_flags
from trundle.core.formats.results import Results, ResultsFolder
from trundle.core.wording import counted
from trundle.hardware.profile import ROBOTS, Profile, load_profile
from trundle.learning.trainers import TRAINERS, TrainingRequest
from trundle.perception.mapping.given_map import load_given_map
from trundle.scenarios.staging import known_map
from trundle.sim.loading import WORLDS, load_world
from trundle.sim.world import World
from trundle.storage.pictures.page import as_png
from trundle.trees.mission import Mission, load_mission

_ORDER, _PICTURE = "order.yaml", "order.png"
_RESULTS = Results(
    (_PICTURE, _ORDER), rb"^# Learned by `trundle train`", is_lasting=True, carried_on=[_ORDER]
)


def train_order(request: TrainingRequest) -> str:
    """Learn the order in which a mission should take a building's rooms."""
    mission, robot, world, given_map, richness, flags, out = request
    hyperparameters, loaded = from_flags(OrderHyperparameters, **flags), load_mission(mission)
    stage = loaded.file.stage
    profile = load_profile(stage.choose(ROBOTS, robot))
    building, simulated = _building(loaded, profile, world, given_map, hyperparameters.seed)
    rng, radius = np.random.default_rng(hyperparameters.seed), profile.body.radius
    if simulated and not richness:
        evenly = 0 if "marbles" in simulated.features else stage.strew.get("marbles", 0)
        marbles = building.strewn(simulated, evenly, radius, hyperparameters.episodes, rng)
        usual = marbles.mean(axis=0)
    else:
        usual = building.richness_in(richness) if richness else np.ones(len(building.graph))
        marbles = rng.poisson(usual, (hyperparameters.episodes, len(usual)))
    if not usual.any():
        cause = "no room has any marbles, so there is nothing to learn; give rooms their 'marbles'"
        raise InputError.at(Place(str(richness or building.name)), cause)
    start = building.layout.room_at(simulated.starting_pose(radius).point).label if simulated else 1
    with ResultsFolder(out, _RESULTS) as results, Bar(len(usual)) as bar:
        order = learn_order(building, marbles, usual, hyperparameters, bar.show)
        told = _conclude(order, building, start, results)
    if simulated or richness:
        return told
    return (
        f"{told}\nAll rooms were taken to be equally rich. If they are not, set 'marbles' in a\n"
        f"copy of {_ORDER}, and give that to --richness."
    )


TRAINERS.add("room_order", train_order, __name__)


def _building(
    mission: Mission,
    profile: Profile,
    world: str | None,
    given_map: Path | None,
    seed: int,
) -> tuple[Building, World | None]:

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


def _conclude(order: LearnedOrder, building: Building, start: int, results: ResultsFolder) -> str:
    with results.writing() as drafts:
        save_order(order, drafts / _ORDER)
        write_file(drafts / _PICTURE, as_png(draw_order(order, building, start - 1)))
    walk, rooms = order.rooms[start - 1].walk, order.rooms
    found = sum(rooms[number - 1].marbles for number in set(walk))
    return (
        f"{order.room_order}: {counted(len(rooms), 'room')}, which usually hold "
        f"{sum(room.marbles for room in rooms):.1f} marbles.\n"
        f"From room {start}: {' > '.join(map(str, walk))}, with {found:.1f} of them.\n"
        f"Wrote {results.path / _ORDER}, for 'order_rooms'; the picture is {_PICTURE} beside it."
    )
