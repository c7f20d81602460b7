"""From `map-table` to a later mission inside its fence."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

import trundle
from tests.support import refusal
from trundle.cli import app
from trundle.core.formats.ros_map import FREE, load_ros_map
from trundle.sim.loading import load_world


def command(*words):
    return CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)


@pytest.fixture(scope="module")
def mapped(tmp_path_factory):
    folder = tmp_path_factory.mktemp("desk")
    assert command("run", "map-table", "--seed", 2, "--out", folder).exit_code == 0
    return folder


def roam(mapped, world="desk", **settings):
    settings = {"fence": mapped / "fence.yaml", "rounds": 1, **settings}
    return trundle.start("roam-table", world=world, seed=7, settings=settings).finish()


@pytest.mark.slow
def test_the_desk_is_learnt_drawn_and_mapped(mapped):
    report = json.loads((mapped / "report.json").read_text())
    assert report["truth"]["falls"] == 0
    assert report["truth"]["outline_iou"] >= 0.969
    assert report["belief"]["table_size_m"] == pytest.approx([0.7, 0.5], abs=0.01)
    assert report["belief"]["table_misclassified"] < 0.02
    assert (mapped / "table.png").stat().st_size > 5000
    ros_map = load_ros_map(mapped / "map.yaml")
    assert (ros_map.cells == FREE).sum() * ros_map.resolution**2 == pytest.approx(0.35, abs=0.04)


@pytest.mark.slow
def test_the_run_replays(mapped):
    assert "No tick differs" in command("replay", mapped / "run.mcap").output


@pytest.mark.slow
def test_a_later_run_from_another_start_keeps_inside_the_fence(mapped):
    report = roam(mapped, margin="4 cm")
    assert report["status"] == "success"
    assert 0.05 <= report["truth"]["fenced_edge_gap_m"] <= 0.061


@pytest.mark.slow
def test_the_fence_of_another_table_is_not_trusted(mapped):
    assert "if this is another table" in roam(mapped, "round-desk")["reason"]


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        ("learn_table", "has not been round the table"),
        ("place_fence", "there is no fence"),
        ("keep_inside_fence", "has not been placed"),
    ],
)
def test_a_step_out_of_order_says_what_must_come_first(bench, step, reason):
    path = bench.write("m.yaml", f"mission: m\ntree: {step}")
    assert reason in trundle.start(path, robot="tabletop", world="desk").finish()["reason"]


def test_a_robot_without_a_sensor_at_each_corner_is_refused():
    assert "at each corner" in refusal(lambda: trundle.start("map-table", robot="vacuum"))


def test_the_seed_scatters_the_start_over_the_top():
    worlds = [load_world("corner-desk", 0.128, seed=seed) for seed in range(4)]
    assert len({world.start for world in worlds}) == 4
    body = 0.125 * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
    assert not any(w.is_drop(tuple(at)) for w in worlds for at in w.start.transform(body))
    assert worlds[0].is_drop((0.6, 0.6))
