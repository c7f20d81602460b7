"""A job is judged against the floor that was asked for, and false beliefs do not shrink that."""

import json
from dataclasses import replace

import numpy as np
import pytest

from tests.storage.home.flat import FLAT, NAMED, at_home, live
from tests.support import finish
from trundle.storage.home.folder import HomeFolder
from trundle.storage.reports.outputs import report_of

pytestmark = pytest.mark.slow

SHUT = FLAT.replace("width: 0.7", "width: 0.7, open: false")
ZONES = (
    "zones:\n- {name: mat, at: [-1.1, 0], box: [1.2, 1.8]}\n"
    "- {name: bowl, at: [-3, -0.3], box: [0.3, 0.3]}\n"
)
WITH_A_TOY = FLAT.replace(
    "furniture: [", "furniture: [{name: toy, at: [2.2, 1.1], box: [0.1, 0.6], kind: low}, "
)
ACROSS_THE_DOOR = np.array([(-1.9, y) for y in (-0.25, -0.1, 0.05, 0.2)])


def left_out(record):
    return {
        (one["name"], one["cause"]): one["area_m2"]
        for one in report_of(record)["belief"]["left_out"]
    }


def remember_drops(home, points):
    folder = HomeFolder(home)
    folder.memory_file.write_bytes(replace(folder.memory(), drops=points).pack())


def test_a_remembered_room_that_is_shut_is_named_everywhere_and_on_every_day(trundle, bench, home):
    (home / "home.yaml").write_text(NAMED)
    bench.write("shut.yaml", SHUT)
    for _ in range(2):  # the second time, the map has the door shut from the start
        result = trundle("run clean-home --world shut.yaml --home home")
        report = json.loads((bench.folder / "out/report.json").read_text())
        (piece,) = report["belief"]["left_out"]
        assert (piece["name"], piece["cause"]) == ("kitchen", "the way there is shut")
        assert 3 < piece["area_m2"] < 4.6 and report["belief"]["coverage"] < 0.55
        told = f"{piece['area_m2']:.1f} m² of kitchen (the way there is shut)"
        assert result.returncode == 1 and told in report["reason"]
        assert f"\n  left out {told}\n" in result.stdout
    assert told in HomeFolder(home).runs()[-1].reason


def test_of_two_chosen_zones_even_a_tiny_one_must_be_reached(bench, home):
    (home / "home.yaml").write_text(ZONES)
    record = live(bench, "clean-zone", SHUT)
    assert report_of(record)["belief"]["coverage"] > 0.9
    assert record.outcome.status == "failure"
    assert list(left_out(record)) == [("zone bowl", "the way there is shut")]


def test_a_zone_in_a_room_that_was_never_mapped_is_named(bench):
    (bench.folder / "home").mkdir()
    (bench.folder / "home/home.yaml").write_text(ZONES)
    record = live(bench, "clean-zone", SHUT)
    assert record.outcome.status == "failure"
    assert list(left_out(record)) == [("zone bowl", "it knows no way there")]


def test_a_room_that_people_have_fenced_off_is_not_owed(bench, home):
    (home / "home.yaml").write_text("virtual_walls: [[[-1.9, -0.4], [-1.9, 0.4]]]")
    record = live(bench, "clean-home")
    assert record.outcome == ("success", "the mission is complete")


def test_floor_under_a_new_sofa_is_named_once_and_fails_no_job(bench, home):
    world = FLAT.replace("furniture: [", "furniture: [{at: [1.2, 1.75], box: [1.8, 0.9]}, ")
    first, second = (live(bench, "clean-home", world) for _ in range(2))
    assert first.outcome.status == second.outcome.status == "success"
    assert [cause for _, cause in left_out(first)] == ["under or behind something new"]
    assert not left_out(second)


def test_false_drops_that_shut_off_a_room_are_tried_at_a_creep_and_forgotten(bench, home):
    remember_drops(home, ACROSS_THE_DOOR)
    speeds = []

    def watch(run):
        if (
            len(run.robot.hazards.doubted) == len(ACROSS_THE_DOOR)
            and -1.87 < run.robot.pose.x < -1.78
        ):
            speeds.append(run.command.velocity.linear * (abs(run.robot.pose.y) < 0.2))

    record = finish(at_home(bench, "clean-home"), watch)
    assert record.outcome.status == "success" and record.truth.measures["coverage"] > 0.97
    assert 0 < max(speeds) <= 0.05
    assert len(HomeFolder(home).memory().drops) < len(ACROSS_THE_DOOR)


def test_a_plain_go_to_tries_them_too(bench, home):
    remember_drops(home, ACROSS_THE_DOOR)
    record = live(
        bench, "{priority: [{use: recover}, {sequence: [undock, {go_to: {x: -3, y: 0}}]}]}"
    )
    assert record.outcome.status == "success"


def test_a_remembered_drop_that_is_true_is_felt_again_with_no_fall(bench, home):
    remember_drops(home, ACROSS_THE_DOOR)
    record = live(bench, "clean-home", FLAT + "drops: [{at: [3.3, 1.1], box: [2.2, 2.2]}]")
    assert record.truth.measures["falls"] == 0 and record.truth.measures["docked"]
    assert [cause for _, cause in left_out(record)] == ["beyond a drop"]


def test_a_bump_in_a_doorway_is_tried_again(bench):
    run = bench.simulation("clean-home", WITH_A_TOY)

    def take_the_toy_away(run):
        body = run.simulator.body
        if run.activity.startswith("clean_edges") and len(body.world.things) == things:
            body.world = body.world.removing(
                [one for one in body.world.things if one.name == "toy"]
            )

    things = len(run.simulator.body.world.things)
    record = finish(run, take_the_toy_away)
    assert record.truth.measures["collisions"] > 0
    assert record.outcome.status == "success" and record.truth.measures["coverage"] > 0.97


def test_floor_that_is_only_seen_beyond_a_bump_is_named_and_fails_no_job(bench):
    record = finish(bench.simulation("clean-home", WITH_A_TOY))
    assert record.outcome.status == "success"
    assert [cause for _, cause in left_out(record)] == ["behind something it bumped"]
