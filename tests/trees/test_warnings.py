import pytest

from tests.support import SAMPLES, SONAR_CART, VACUUM
from trundle.api import start
from trundle.authoring.checking import check_file
from trundle.hardware.profile import load_profile
from trundle.scenarios.suite import find_cases
from trundle.trees.mission import load_mission
from trundle.trees.mission_file import MISSIONS
from trundle.trees.warnings import warnings_before

ROVER = load_profile("rover")
PATROL = """
mission: patrol
tree:
  priority:
    - use: recover
    - use: recharge-when-low
    - wait: 1 s
"""
NEVER = (
    "patrol.yaml:5: warning: 'recharge-when-low' will never run, "
    "as 'rover' has no 'dock_beams' or 'sonar'"
)
LOST = "warning: no step is 'relocalise'"


def told(mission, profile, has_map=False):
    return [str(warning) for warning in warnings_before(mission, profile, has_map)]


@pytest.fixture
def patrol(bench):
    return bench.write("patrol.yaml", PATROL)


@pytest.fixture
def saved_map(bench):
    rows = [b"\0" * 40, *[b"\0" + b"\xfe" * 38 + b"\0"] * 30, b"\0" * 40]
    (bench.folder / "m.pgm").write_bytes(b"P5 40 32 255\n" + b"".join(rows))
    return bench.write("m.yaml", "image: m.pgm\nresolution: 0.05\norigin: [0, 0, 0]")


def test_a_subtree_that_the_robot_rules_out_is_told_where_it_is_used(patrol):
    (warning,) = told(load_mission(patrol), ROVER)
    assert warning.endswith(NEVER)
    assert told(load_mission(patrol), VACUUM) == []


@pytest.mark.parametrize(
    ("condition", "count"),
    [
        ("{and: [{has: camera}, is_stuck]}", 1),
        ("{or: [{has: camera}, is_stuck]}", 0),
        ("{and: [{not: {has: lidar}}, is_stuck]}", 0),
    ],
)
def test_an_interruption_is_told_only_if_a_lacking_part_rules_it_out(bench, condition, count):
    mission = bench.mission(f"{{priority: [{{when: {condition}, do: undock}}, {{wait: 1}}]}}")
    assert len(told(mission, VACUUM)) == count


def test_a_map_needs_a_relocalise_step_and_a_lidar():
    assert LOST in told(load_mission("circle"), VACUUM, has_map=True)[0]
    assert told(load_mission("go-to"), VACUUM, has_map=True) == []
    recover, sonar = load_mission("return-to-dock"), load_profile(SONAR_CART)
    assert told(recover, sonar) == []
    assert "has no lidar to relocalise with" in told(recover, sonar, has_map=True)[0]


@pytest.mark.slow
def test_shipped_missions_have_no_warnings_on_their_own_robots(caplog):
    assert {check_file(name, None, {}) for name in MISSIONS.names()} == {"mission"}
    assert not caplog.text


@pytest.mark.slow
def test_a_run_warns_once(bench, patrol, saved_map, caplog):
    with start(patrol, robot="rover", world="test-floor"):
        assert caplog.text.count(NEVER) == 1
    with start("circle", world="test-floor", map=saved_map):
        assert caplog.text.count(LOST) == 1
    (home := bench.folder / "home").mkdir()
    (home / "memory.npz").write_bytes(next(SAMPLES.rglob("memory.npz")).read_bytes())
    with start("circle", world="test-floor", home=home):
        assert caplog.text.count(LOST) == 2


def test_scenarios_that_share_a_mission_warn_once(bench, patrol, saved_map, caplog):
    text = "scenario: s\nrobot: rover\nworld: test-floor\nseeds: [0, 1]\nmission: "
    files = [bench.write(f"{name}.yaml", text + "patrol.yaml") for name in "ab"]
    files.append(bench.write("c.yaml", text + "circle\nmap: m.yaml"))
    assert len(find_cases(files, bench.folder)) == 6
    assert (caplog.text.count(NEVER), caplog.text.count(LOST)) == (1, 1)


@pytest.mark.slow
def test_check_warns_and_passes(trundle, patrol):
    result = trundle("check patrol.yaml patrol.yaml --robot rover")
    assert (result.returncode, result.stderr) == (0, NEVER + "\n")


@pytest.mark.slow
def test_serve_warns_of_its_mission_and_not_of_standing_by(bench, station, patrol, saved_map):
    served = station("serve patrol.yaml --robot rover --world test-floor --map m.yaml")
    assert served.stop() == 0
    said = (bench.folder / "stderr.txt").read_text()
    assert (said.count(NEVER), said.count("warning")) == (1, 1)
