"""Two small rooms. The map's origin is at (0.3, 1.1) of the world, and its axes are reversed."""

from tests.support import TWO_ROOMS, finish
from trundle.storage.home.store import HomeStore

FLAT = TWO_ROOMS.replace("[{at:", "[{name: door, at:") + (
    "furniture: [{name: box, at: [3.9, 0.3], box: [0.5, 0.5]}]\n"
    "rooms: [{name: near, at: [1.1, 1.1], box: [2.2, 2.2]},"
    " {name: far, at: [3.3, 1.1], box: [2.2, 2.2]}]\n"
)
NAMED = "rooms: [{name: Hall, at: [-1, 0]}, {name: kitchen, at: [-3, 0]}]\n"


def at_home(bench, mission, world=FLAT, **options):
    return bench.simulation(mission, world, **options).living_in(HomeStore(bench.folder / "home"))


def live(bench, mission, world=FLAT, **options):
    return finish(at_home(bench, mission, world, **options))


def names(record):
    return [room.name for room in record.robot.layout.room_map.rooms]
