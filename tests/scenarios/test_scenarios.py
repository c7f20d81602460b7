import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests.support import ROOM, refusal
from trundle.scenarios.playing import play
from trundle.scenarios.suite import find_cases

NAMED_ROOMS = (
    ROOM + "rooms: [{name: Küche, at: [0.5, 1], box: [1, 3]}, {name: no, at: [2, 1], box: [2, 3]}]"
)
SHORT_TRIP = "mission: go-to\nset: {x: -1.5 m}\n"


@pytest.fixture
def scenario(bench):
    def write(text, title="s"):
        bench.write("w.yaml", NAMED_ROOMS)
        return bench.write("s.yaml", f"scenario: {title}\nworld: w.yaml\n{text}")

    return write


@pytest.fixture
def unmet(scenario, tmp_path):
    return lambda text: [tuple(u) for u in play(find_cases([scenario(text)], tmp_path)[0]).unmet]


def test_met_expectations_pass(unmet):
    assert not unmet(
        SHORT_TRIP + "expect: {docked: false, distance_m: '> 140 CM', ran: [undock, go_to],"
        " never_ran: [recover], times: {go_to: 1}, visited: [Küche, no], seconds: '< 1 min'}"
    )


def test_each_kind_of_expectation_can_fail(unmet):
    failures = unmet(
        SHORT_TRIP + "events:\n"
        "- {at: 1 h, battery: 5%}\n"
        "- {during: go_to, after: 4 s, fail: dirt, then: {stopped: 0.2 s, back_away: 9 s}}\n"
        "expect: {status: failure, reason: cliff, docked: true, collisions: 1, path_ratio: '< 2',"
        " ran: [go_to, undock], never_ran: [undock], times: {undock: '> 1'}, never_visited: [no]}"
    )
    assert [what for what, _, _ in failures] == [
        *("status", "reason", "docked", "never_visited", "path_ratio", "collisions", "ran"),
        *("never_ran", "starts of undock", "event 1 (battery)"),
        *("stopped after event 2 (fail)", "back_away after event 2 (fail)"),
    ]
    assert ("collisions", "1", "0") in failures


def test_a_mission_that_does_not_end_is_stopped_at_the_limit(unmet):
    [(_, _, actual)] = unmet("tree: {wait: 1 h}\nlimit: 10 s")
    assert actual == "cancelled (still running at the scenario's limit of 10 s)"


def test_events_by_room_battery_removal_and_cancel(unmet):
    assert not unmet(
        SHORT_TRIP + "battery: 22%\nevents:\n"
        "- {at: 0, place: {name: screen, box: [10 cm, 2.4], at: [1.4, 1.2]}}\n"
        "- {at: 1 s, remove: screen}\n"
        "- {in_room: no, battery: 15%, then: {recharge: 15 s}}\n"
        "- {during: charge, cancel: true}\n"
        "expect: {status: cancelled, docked: true, min_battery: '< 15%'}"
    )


def test_stand_ins_test_the_shipped_trees_logic_alone(unmet):
    assert not unmet(
        "mission: clean-home\n"
        "stand_ins:\n"
        + "".join(f"  {name}: success\n" for name in ("undock", "explore", "go_to_dock", "charge"))
        + "".join(f"  {name}: success\n" for name in ("clean_missed", "clean_edges", "dock"))
        + "  revisit_blockages: success\n  confirm_cleaned: success\n"
        "  find_rooms: {rooms: [no, 101, Küche]}\n"
        "  go_to_room: [success, failure, success]\n"
        "  clean_s_pattern: {takes: 10 s}\n"
        "  battery_below: {from: 8 s, until: 8.2 s}\n"
        "expect: {distance_m: 0, times: {go_to_room: 3, clean_edges: 3},"
        " ran: [clean_s_pattern, charge, go_to_room]}"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("expect: {visited: [Kuche]}", "Did you mean 'Küche'?"),
        ("expect: {never_ran: [dok]}", "Did you mean 'dock'?"),
        ("expect: {coverage: 95%}", "say which side is good"),
        ("expect: {coverge: '> 0'}", "Did you mean 'coverage'?"),
        ("events: [{at: 1, shut: door}]", "unknown door 'door'"),
        ("events: [{during: explore, slip: 1}]", "unknown action or subtree 'explore'"),
        ("events: [{fail: lidar}]", "say when it happens"),
        ("events: [{at: 1, fail: lidar, slip: 1}]", "say what happens"),
        ("stand_ins: {at_hazard: {takes: 1 s}}", "a condition takes no time"),
        ("robot: vacum", "Did you mean 'vacuum'?"),
        ("set: {z: 1}", "unknown go-to parameter 'z'"),
    ],
)
def test_mistakes_are_refused_before_anything_runs(scenario, tmp_path, text, message):
    told = refusal(find_cases, [scenario(f"mission: go-to\n{text}")], tmp_path)
    assert "s.yaml:4: " in told
    assert message in told


@pytest.mark.slow
def test_the_command_explains_a_failure_and_its_own_line_repeats_it(scenario, trundle, tmp_path):
    scenario(SHORT_TRIP + "seeds: [3, 5]\nexpect: {distance_m: '< 1 m'}", title="'<a> & [b]'")
    result = trundle("test .")
    assert result.returncode == 1
    assert result.stdout.endswith("0 passed, 2 failed\n")
    cases = ElementTree.parse(tmp_path / "out/junit.xml").findall("testsuite/testcase")
    assert [case.get("name") for case in cases] == ["<a> & [b] [seed 3]", "<a> & [b] [seed 5]"]
    finding, picture, repeat = cases[1].find("failure").text.splitlines()
    assert finding.startswith("distance_m: expected < 1 m, got 1.")
    assert (tmp_path / picture.split()[1]).exists()
    again = trundle(repeat.split("trundle ")[1])
    assert finding in again.stdout
    assert again.stdout.endswith("0 passed, 1 failed\n")


@pytest.mark.slow
def test_pytest_collects_the_same_files(scenario, tmp_path):
    scenario("tree: undock\nseeds: 2\nexpect: {docked: true}")
    (tmp_path / "another_tool.yaml").write_text("home: /srv\nevents: [push]")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "docked: expected true, got false" in result.stdout
    assert "2 failed" in result.stdout


def test_a_whole_subtree_can_have_a_stand_in(unmet):
    assert not unmet(
        "mission: map-home\nstand_ins: {find-the-rooms: failure}\n"
        "expect: {status: failure, reason: find-the-rooms, ran: [find-the-rooms, return-to-dock]}"
    )
