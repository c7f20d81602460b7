import pytest

import trundle
from tests.support import BARE_CART, ROOM, refusal
from trundle.authoring.checking import check_file

NO_DOCK = ROOM.replace("dock: {at: [0.05, 1.2]", "start: {at: [0.9, 0.7]")
NO_DOCK += "furniture: [{at: [2.6, 2.0], box: [0.7, 0.7]}, {at: [1.5, 0.15], box: [0.4, 0.2]}]"


def test_a_mission_chooses_its_robot_and_world_unless_others_are_asked_for(bench):
    bench.write("here.yaml", NO_DOCK)
    path = bench.write("m.yaml", "mission: m\nrobot: rover\nworld: here.yaml\ntree: {wait: 1 s}")
    report = trundle.start(path).finish()
    assert (report["robot"], report["world"], report["truth"]["docked"]) == ("rover", "room", False)
    report = trundle.start(path, robot="vacuum", world="table").finish()
    assert (report["robot"], report["world"]) == ("vacuum", "table")


def test_check_holds_a_mission_to_its_own_robot_and_names_a_wrong_world(bench):
    path = bench.write("m.yaml", f"mission: m\nrobot: {BARE_CART}\nworld: flta\ntree: explore")
    message = refusal(check_file, str(path), None, {})
    assert "m.yaml:3" in message
    assert "flat" in message
    assert "lidar" in message


def test_a_world_needs_a_dock_or_a_start(bench):
    assert "'start'" in refusal(bench.world, ROOM.replace("dock:", "#"))


def test_a_known_map_is_drawn_from_the_world_and_the_robot_finds_itself_in_it(bench):
    path = bench.write("m.yaml", "mission: m\nknown_map: true\ntree: relocalise")
    run = trundle.start(path, world=bench.write("here.yaml", NO_DOCK))
    assert run.robot.localiser.is_lost
    assert run.finish()["belief"]["pose"][:2] == pytest.approx([0.9, 0.7], abs=0.05)
