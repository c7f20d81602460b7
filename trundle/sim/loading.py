"""Loading and checking a world, given its name or its path."""

from pathlib import Path

from trundle.core.errors import Place
from trundle.core.formats.documents import Table, load_document
from trundle.core.formats.files import Shelf
from trundle.core.formats.kinds import expect_kind
from trundle.core.formats.ros_map import ros_map_from
from trundle.sim.random_home import random_home
from trundle.sim.world import World
from trundle.sim.world_file import world_from_file
from trundle.sim.world_map import dockless_world, survey_map, world_from_map

RANDOM = "random"
WORLDS = Shelf("world", Path(__file__).parent / "worlds", made_up=(RANDOM,))


def _is_ros_map(document: Table) -> bool:
    return "image" in document or "resolution" in document


def load_world(
    world: str | Path, robot_radius: float, seed: int = 0, with_dock: bool = True
) -> World:
    """Read a shipped world, a world file or a ROS map, or make the seed's `random` home.

    `with_dock` says whether a ROS map is given a dock.
    """
    if world == RANDOM:
        return random_home(seed, robot_radius)
    expect_kind(path := WORLDS.find(world), "world")

    def interpret(document: Table) -> World:
        if not _is_ros_map(document):
            return world_from_file(document, robot_radius, seed)
        ros_map = ros_map_from(document, path.parent)
        if not with_dock:
            return dockless_world(path.stem, ros_map, Place(str(path)))
        return world_from_map(path.stem, ros_map, robot_radius, Place(str(path)))

    return load_document(path, interpret)


def check_world(world: str | Path, robot_radius: float) -> World | None:
    """Check a world for mistakes without compiling any kernel; return it if it is a world file.

    A ROS map or a random home gives None: until it is built, it has no names to check a scenario
    against.
    """
    if world == RANDOM:
        return None
    expect_kind(path := WORLDS.find(world), "world")

    def interpret(document: Table) -> World | None:
        if not _is_ros_map(document):
            return world_from_file(document, robot_radius)
        survey_map(ros_map_from(document, path.parent), Place(str(path)))
        return None

    return load_document(path, interpret)
