"""What a simulation provides for a mission that asks for it: strewn things and a known map."""

from dataclasses import replace

from trundle.core.errors import InputError, Place
from trundle.core.formats.ros_map import RosMap
from trundle.hardware.profile import Profile
from trundle.perception.mapping.given_map import fit_to_give
from trundle.sim.drawing import plan_of
from trundle.sim.features import FEATURES
from trundle.sim.world import World
from trundle.trees.stage import Stage


def furnished(stage: Stage, world: World, profile: Profile, seed: int) -> World:
    """The world with what the mission strews added, unless it has its own."""
    for name, count in stage.strew.items():
        if name not in world.features:
            try:
                strewn = FEATURES[name].strewn(world, count, profile.body.radius, seed)
            except ValueError as error:
                raise InputError.at(stage.strew_place, f"strew: {error}") from None
            world = replace(world, features=world.features | {name: strewn})
    return world


def known_map(stage: Stage, world: World, profile: Profile) -> RosMap | None:
    """A map drawn from the true world, if the mission starts from a known map; else None."""
    if not stage.known_map:
        return None
    plan = plan_of(world, profile.body.radius)
    return fit_to_give(plan, profile, Place(f"the map of '{world.name}'"))
