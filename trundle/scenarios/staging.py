"""What a simulation provides for a mission that asks for it."""

from dataclasses import replace

import numpy as np

from trundle.core.errors import InputError, Place
from trundle.core.formats.ros_map import RosMap
from trundle.hardware.profile import Profile
from trundle.perception.mapping.given_map import fit_to_give
from trundle.sim.drawing import plan_of
from trundle.sim.marbles import strewn
from trundle.sim.world import World
from trundle.trees.stage import Stage


def furnished(stage: Stage, world: World, profile: Profile, seed: int) -> World:
    """With what the mission strews, unless the world has its own."""
    if stage.strew is None or world.marbles is not None:
        return world
    wanted = stage.strew.marbles
    marbles = strewn(world, wanted, profile.body.radius, np.random.default_rng([seed, wanted]))
    if len(marbles) < wanted:
        cause = f"strew: '{world.name}' has room for {len(marbles)} of the {wanted} marbles"
        raise InputError.at(stage.strew_place, cause)
    return replace(world, marbles=tuple(marbles))


def known_map(stage: Stage, world: World, profile: Profile) -> RosMap | None:
    if not stage.known_map:
        return None
    plan = plan_of(world, profile.body.radius)
    return fit_to_give(plan, profile, Place(f"the map of '{world.name}'"))
