"""Small worlds, and a bench that runs missions in them."""

import sys
from contextlib import ExitStack
from pathlib import Path
from textwrap import dedent

import pytest

from trundle.core.errors import InputError
from trundle.hardware.profile import load_profile
from trundle.scenarios.simulation import Simulation
from trundle.sim.loading import load_world
from trundle.trees.mission import load_mission

TRUNDLE = [sys.executable, "-m", "trundle"]
REPOSITORY = Path(__file__).parents[1]
SAMPLES = REPOSITORY / "tests/release/format-1"
VACUUM = load_profile("vacuum")
# Profiles of the tests' own, so that no test of the core needs an app's robot.
BARE_CART = REPOSITORY / "tests/robots/bare-cart.yaml"
CAMERA_CART = REPOSITORY / "tests/robots/camera-cart.yaml"
SONAR_CART = REPOSITORY / "tests/robots/sonar-cart.yaml"
SHARED = Path(__file__).parents[2] / "shared" / "data"
needs_shared_data = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared/data is absent")

# The dock is on the left wall, so the map's +x is the world's -x.
ROOM = """
world: room
walls: [[[0, 0], [3, 0], [3, 2.4], [0, 2.4], [0, 0]]]
dock: {at: [0.05, 1.2], facing: 0}
"""
TWO_ROOMS = """
world: two-rooms
walls:
  - [[0, 0], [4.4, 0], [4.4, 2.2], [0, 2.2], [0, 0]]
  - [[2.2, 0], [2.2, 2.2]]
doors: [{at: [2.2, 1.1], width: 0.7}]
dock: {at: [0.05, 1.1], facing: 0}
"""


class Workbench(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder

    def write(self, name, text):
        path = self.folder / name
        path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    def mission(self, tree, **settings):
        """A shipped mission by name, or a tree in YAML's flow style."""
        if not tree.startswith("{"):
            return load_mission(tree, settings)
        return load_mission(self.write("test.yaml", f"mission: test\ntree: {tree}"))

    def world(self, text=ROOM):
        source = self.write("world.yaml", text) if "\n" in str(text) else text
        return load_world(source, VACUUM.body.radius)

    def simulation(self, tree, world=ROOM, seed=0, battery=1.0, profile=VACUUM, **settings):
        """For `complete`. Wrap it in `enter_context` to tick it by hand."""
        return Simulation(self.mission(tree, **settings), profile, self.world(world), seed, battery)


def finish(simulation, after_tick=None, limit=20_000):
    def watch(run):
        assert run.robot.time < limit, f"still at {run.activity}"
        if after_tick:
            after_tick(run)

    return simulation.complete(watch)


def tick_until(run, happened, limit=3000):
    while not happened():
        assert run.tick() is None, run.outcome
        assert run.robot.time < limit, f"still at {run.activity}"


def assert_clean_finish(record, coverage=0.97, clearance=0.021):
    truth = record.truth.measures
    assert record.outcome.status == "success", record.outcome.reason
    assert truth["docked"]
    assert (truth["collisions"], truth["falls"]) == (0, 0)
    assert truth["clearance_m"] >= clearance
    assert truth["coverage"] >= coverage


def refusal(load, *arguments):
    with pytest.raises(InputError) as caught:
        load(*arguments)
    return str(caught.value)
