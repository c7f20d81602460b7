"""From `trundle train MISSION` to the rooms that `for_each` takes."""

import subprocess
import sys

import pytest
from typer.testing import CliRunner

import trundle
from tests.support import ROOM, VACUUM, refusal, tick_until
from trundle.apps.marbles.files import load_order
from trundle.authoring.checking import check_file
from trundle.cli import app
from trundle.core.formats.ros_map import save_ros_map
from trundle.sim.drawing import plan_of
from trundle.sim.loading import load_world

# Four rooms in a row, of different widths. The robot starts in b.
ROW = """
world: row
walls:
  - [[0, 0], [13.2, 0], [13.2, 3], [0, 3], [0, 0]]
  - [[3, 0], [3, 3]]
  - [[6.6, 0], [6.6, 3]]
  - [[9.8, 0], [9.8, 3]]
doors: [{at: [3, 0.7], width: 0.8}, {at: [6.6, 2], width: 0.8}, {at: [9.8, 1.2], width: 0.8}]
furniture: [{at: [6.2, 0.35], box: [0.7, 0.6]}, {at: [8.6, 2.6], box: [1.2, 0.7]}]
rooms:
  - {name: a, at: [1.5, 1.5], box: [3, 3], marbles: 0.7}
  - {name: b, at: [4.8, 1.5], box: [3.6, 3]}
  - {name: c, at: [8.2, 1.5], box: [3.2, 3]}
  - {name: d, at: [11.5, 1.5], box: [3.4, 3], marbles: 2}
start: {at: [4.2, 1.2], facing: 0}
"""
MISSION = """
mission: search
world: row.yaml
known_map: true
parameters: {learned: none, moves: none, method: doorways}
tree:
  sequence:
    - relocalise
    - find_rooms: {method: $method}
    - order_rooms: {learned: $learned, moves: $moves}
    - for_each: room
      do: {wait: 0.2 s}
"""


def train(folder, *flags):
    words = ["train", str(folder / "search.yaml"), "--episodes=400", *map(str, flags)]
    return CliRunner().invoke(app, words, catch_exceptions=False).output


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds the world, its map, the mission, and an order that was learned for two moves."""
    folder = tmp_path_factory.mktemp("row")
    (folder / "row.yaml").write_text(ROW)
    (folder / "search.yaml").write_text(MISSION)
    radius = VACUUM.body.radius
    save_ros_map(plan_of(load_world(folder / "row.yaml", radius), radius), folder / "map.yaml")
    assert "4 rooms" in train(folder, "--moves=2", "--out", folder)
    return folder


def letter(point):
    return "abcd"[sum(point[0] > wall for wall in (3, 6.6, 9.8))]


def walks(path):
    rooms = load_order(path).rooms
    return {"".join(letter(rooms[number - 1].at) for number in room.walk) for room in rooms}


def taken(folder, world=None, **settings):
    """The rooms that had a turn, and how the run ended."""
    with trundle.start(folder / "search.yaml", world=world, settings=settings) as run:
        turns = {}
        while not (outcome := run.tick()):
            turns[run.robot.room] = None
    return "".join(letter(room.centre) for room in turns if room), outcome


def test_train_writes_a_walk_from_each_room_and_a_picture(folder):
    assert {"bcd", "cd"} <= walks(folder / "order.yaml")
    assert check_file(str(folder / "order.yaml"), None, {}) == "room order"
    assert (folder / "order.png").stat().st_size > 5000


def test_the_same_seed_learns_the_same_file(folder, tmp_path):
    train(folder, "--moves=2", "--out", tmp_path)
    assert (tmp_path / "order.yaml").read_text() == (folder / "order.yaml").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(("moves", "rooms"), [(2, "bcd"), (1, "bc"), (5, "bcda"), ("none", "bcda")])
def test_for_each_follows_the_learned_order(folder, moves, rooms):
    assert taken(folder, learned=folder / "order.yaml", moves=moves)[0] == rooms


def test_the_order_begins_where_the_robot_stands(folder, bench):
    moved = bench.write("moved.yaml", ROW.replace("[4.2, 1.2]", "[7.6, 1.2]"))
    assert taken(folder, moved, learned=folder / "order.yaml", moves=1)[0] == "cd"


def test_viewpoints_are_taken_room_by_room(folder):
    rooms, _ = taken(folder, learned=folder / "order.yaml", moves=2, method="trapezoids")
    assert rooms == "".join(sorted(rooms))
    assert set(rooms) == set("bcd")


def test_with_nothing_learned_the_usual_round_is_cut_to_the_moves(folder):
    assert sorted(taken(folder)[0]) == list("abcd")
    assert taken(folder, moves=2)[0] in ("ba", "bcd")


def test_another_buildings_order_is_refused_before_the_start(folder, bench):
    small = bench.write("small.yaml", ROOM)
    said = refusal(lambda: taken(folder, small, learned=folder / "order.yaml"))
    assert "search.yaml:10" in said
    assert "was learned in 'row'" in said


def test_or_once_its_rooms_turn_out_to_be_others(folder, bench):
    rebuilt = ROW.replace("[[3, 0], [3, 3]]", "[[2, 0], [2, 3]]").replace("[3, 0.7]", "[2, 0.7]")
    rooms, outcome = taken(folder, bench.write("w.yaml", rebuilt), learned=folder / "order.yaml")
    assert (rooms, outcome.status) == ("", "failure")
    assert "was learned in 'row'" in outcome.reason


def test_a_real_building_is_learned_from_its_map_and_richness(folder, bench):
    listed = "room_order: row\nrooms:\n  - {at: [1, 1], marbles: 4}\n  - {at: [12, 2], marbles: 1}"
    flags = "--map", folder / "map.yaml", "--moves=2", "--out", bench.folder, "--richness"
    train(folder, *flags, bench.write("rich.yaml", listed))
    assert {"ba", "cba"} <= walks(bench.folder / "order.yaml")
    outside = bench.write("rich.yaml", listed.replace("12, 2", "12, 20"))
    assert "rich.yaml:4: at: (12, 20) is in no room" in refusal(train, folder, *flags, outside)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--moves=0"], "--moves"),
        (["--steps=5"], "--steps: is for the DQN"),
        (["--world=flat", "--map=map.yaml"], "give only one"),
        (["--world=flat"], "no room has any marbles"),
    ],
)
def test_bad_flags(folder, flags, said):
    assert said in refusal(train, folder, *flags)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("format: 1", "format: 2", "o.yaml:4: format: this Trundle reads format 1"),
        ("walk: [1", "walk: [2", "o.yaml:7: walk: this is room 1"),
        ("walk: [1", "walk: [1, 5", "o.yaml:7: walk: the rooms are numbered from 1 to 4"),
    ],
)
def test_bad_files(folder, bench, old, new, said):
    path = bench.write("o.yaml", (folder / "order.yaml").read_text().replace(old, new))
    assert said in refusal(load_order, path)


@pytest.mark.slow
def test_the_shipped_marble_hunt_takes_a_learned_order(tmp_path):
    words = ["train", "collect-marbles", "--moves=2", "--episodes=300", "--out", str(tmp_path)]
    CliRunner().invoke(app, words, catch_exceptions=False)
    settings = {"order": tmp_path / "order.yaml", "moves": 2}
    with trundle.start("collect-marbles", seed=2, settings=settings) as run:
        tick_until(run, lambda: run.namespace.shown().get("room_order"))
        rooms, world = run.namespace.shown()["room_order"], run.simulator.body.world
    assert [world.room_at(room.centre) for room in rooms] == ["hall", "atrium", "store"]


@pytest.mark.slow
def test_training_does_without_numba_and_its_100_mb(folder, tmp_path):
    words = ["train", str(folder / "search.yaml"), "--episodes=10", f"--out={tmp_path}"]
    code = f"import sys, trundle.cli; trundle.cli.app({words}, standalone_mode=False);"
    subprocess.run([sys.executable, "-c", code + "sys.exit('numba' in sys.modules)"], check=True)
    assert (tmp_path / "order.yaml").exists()
