"""From a name or a path to a world."""

from pathlib import Path

from trundle.errors import Place
from trundle.formats.documents import read_document
from trundle.formats.files import Shelf
from trundle.formats.ros_map import ros_map_from
from trundle.sim.world import World
from trundle.sim.world_file import world_from_file
from trundle.sim.world_map import world_from_map

WORLDS = Shelf("world", Path(__file__).parent / "worlds")


def load_world(world: str | Path, robot_radius: float) -> World:
    """Read a shipped world, a world file or a ROS map. The dock must suit a robot of this size."""
    path = WORLDS.find(world)
    document = read_document(path)
    if "image" in document or "resolution" in document:
        ros_map = ros_map_from(document, path.parent)
        return world_from_map(path.stem, ros_map, robot_radius, Place(str(path)))
    return world_from_file(document, robot_radius)
