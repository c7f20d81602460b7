"""What a simulation provides for a mission that asks for it."""

from trundle.errors import Place
from trundle.formats.ros_map import RosMap
from trundle.hardware.profile import Profile
from trundle.perception.given_map import fit_to_give
from trundle.sim.drawing import plan_of
from trundle.sim.world import World
from trundle.trees.stage import Stage


def known_map(stage: Stage, world: World, profile: Profile) -> RosMap | None:
    if not stage.known_map:
        return None
    plan = plan_of(world, profile.body.radius)
    return fit_to_give(plan, profile, Place(f"the map of '{world.name}'"))
