import pytest

from tests.support import VACUUM, refusal
from trundle.behaviours.registry import LEAVES
from trundle.trees.mission import load_mission

FOREVER = "{repeat: forever, do: {wait: 1 s}}"


def low(level, do="dock"):
    return f"{{when: {{battery_below: {level}}}, do: {do}}}"


@pytest.mark.parametrize(
    ("tree", "cause"),
    [
        ("{sequence: [find_rooms, go_to_room]}", "reads the key 'room', which nothing writes"),
        ("{for_each: room, do: go_to_room}", "put find_rooms before it"),
        ("{parallel: [explore, {sequence: [{wait: 1}, dock]}]}", "'explore' and 'dock' would both"),
        (f"{{sequence: [{FOREVER}, dock]}}", "never run: 'repeat' on line 2 before it never"),
        (f"{{try: {FOREVER}, finally: dock}}", "never ends"),
        ("{priority: [{optional: explore}, dock]}", "above it never fails"),
        (f"{{priority: [{low('20%')}, {low('10%')}, explore]}}", "has the robot; move it above"),
        ("{when: {and: [is_docked, {not: is_docked}]}, do: undock}", "contradicts itself"),
        ("{when: {or: [bumped, {not: bumped}]}, do: dock, else: undock}", "always holds"),
        ("{retry: 1, do: dock, between: undock}", "never a second try"),
    ],
)
def test_trees_that_cannot_mean_what_they_say_are_refused(bench, tree, cause):
    message = refusal(bench.mission, tree)
    assert "test.yaml:2: " in message
    assert cause in message


@pytest.mark.parametrize(
    "tree",
    [
        f"{{priority: [{low('10%')}, {low('20%')}, explore]}}",
        f"{{priority: [{low('20%', 'forget_blockages')}, {low('10%')}, explore]}}",
        f"{{sequence: [{{optional: {{timeout: 5, do: {FOREVER}}}}}, dock]}}",
        f"{{sequence: [{{parallel: [explore, {FOREVER}], until: any}}, dock]}}",
        "{parallel: [explore, find_rooms, {charge: 10%}]}",
        "{priority: [dock, undock]}",
    ],
)
def test_their_sound_neighbours_are_not(bench, tree):
    assert bench.mission(tree).name == "test"


def test_a_missing_sensor_is_named():
    blind = VACUUM.model_copy(update={"sensors": [s for s in VACUUM.sensors if s.kind != "lidar"]})
    assert "'explore' needs 'lidar'" in refusal(load_mission, "map-home", {}, blind)


def test_a_subtree_can_say_which_keys_it_is_given(bench):
    path = bench.write("part.yaml", "mission: part\ngiven: [room]\ntree: go_to_room")
    assert load_mission(path).name == "part"
    assert "nothing writes" in refusal(bench.mission, "{use: part}")


def test_has_can_ask_for_all_that_a_behaviour_can_need():
    needed = {
        part for kind in LEAVES.values() for need in kind.needs for part in need.split(" or ")
    }
    for part in needed:
        assert LEAVES["has"].parameters(sensor=part)
