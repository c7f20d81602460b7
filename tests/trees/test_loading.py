from xml.etree import ElementTree

import pytest

from tests.support import refusal
from trundle.trees import drawing
from trundle.trees.mission import load_mission
from trundle.trees.mission_file import MISSIONS, SUBTREES


def with_steps(bench, *steps):
    lines = ["mission: m", "parameters: {low: 20%}", "tree:", "  sequence:"]
    return bench.write("m.yaml", "\n".join(lines + [f"    - {step}" for step in steps]))


@pytest.mark.parametrize(
    "path", [*MISSIONS.folder.iterdir(), *SUBTREES.folder.iterdir()], ids=lambda p: p.stem
)
def test_shipped_files_load_under_their_own_names(path):
    assert load_mission(path).name == path.stem


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ("undokc", "unknown behaviour 'undokc'. Did you mean 'undock'?"),
        ("undock: {distanse: 1}", "unknown parameter 'distanse'. Did you mean 'distance'?"),
        ("battery_below: $lwo", "unknown parameter 'lwo'. Did you mean 'low'?"),
        ("{retyr: 2, do: dock}", "unknown behaviour 'retyr'. Did you mean 'retry'?"),
        ("use: recharg", "unknown subtree 'recharg'. Did you mean 'recharge'?"),
        ("{use: recharge, with: {levle: 1}}", "Did you mean 'level'?"),
        ("{for_each: rooms, do: dock}", "Did you mean 'room'?"),
    ],
)
def test_a_misspelling_gets_its_file_line_and_the_nearest_name(bench, step, cause):
    path = with_steps(bench, "dock", step)
    message = refusal(load_mission, path)
    assert message.startswith(f"{path}:6: ")
    assert cause in message


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ("{when: explore, do: dock}", "'explore' is an action"),
        ("{when: {not: {or: [is_docked, dock]}}, do: dock}", "'dock' is an action"),
        ("{when: {wait: 1 s}, do: dock}", "'wait' cannot be a condition"),
    ],
)
def test_an_action_is_refused_as_a_condition(bench, step, cause):
    assert f"m.yaml:5: {cause}" in refusal(load_mission, with_steps(bench, step))


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ("sequence: []", "at least one item"),
        ("{repeat: 0, do: dock}", "repeat: should be greater than or equal to 1"),
        ("wait: 3 cm", "wait: '3 cm' is not a duration"),
        ("go_to: {x: 1}", "the parameter 'y' is missing"),
        ("dock: 3", "'dock' takes no parameters"),
        ("when: is_docked", "'when' needs 'do:'"),
        ("do: dock", "'do' cannot stand alone"),
        ("[dock, undock]", "put 'sequence:' above"),
        ("{undock: , distance: 1}", "indent it if it is a parameter"),
        ("recover", "write 'use: recover'"),
        ("use: dock", "write it without 'use:'"),
        ("spin", "--plugin"),
        ("{if: bumped, do: dock}", "Did you mean 'when'?"),
        ("go_to: {x:1, y: 2}", "'x:1' needs a space after its colon"),
        ("use: m", "a subtree cannot use itself: m -> m"),
    ],
)
def test_other_mistakes_are_refused_at_load(bench, step, cause):
    message = refusal(load_mission, with_steps(bench, step))
    assert "m.yaml:5: " in message
    assert cause in message


def test_all_mistakes_are_told_at_once(bench):
    assert (
        len(
            refusal(
                load_mission,
                with_steps(
                    bench,
                    "a",
                    "dock",
                    "wait: x",
                    "charge: $no",
                    "sequnce: [dok]",
                    "{dock: , dock: }",
                    "go_to: {x: 1 s, yy: 0}",
                    "go_to_room",
                ),
            ).splitlines()
        )
        == 9
    )


def test_parameters_reach_a_subtree_beside_the_mission(bench):
    bench.write("top-up.yaml", "mission: t\nparameters: {to: 50%}\ntree: {charge: $to}")
    path = with_steps(bench, "use: top-up", "{use: top-up, with: {to: $low}}")
    levels = [leaf.level for leaf in load_mission(path, {"low": "70%"}).build().root.children]
    assert levels == pytest.approx([0.5, 0.7])


def test_a_bad_setting_is_blamed_on_the_command_line():
    assert refusal(load_mission, "clean-home", {"low_battery": "3 m"}).startswith(
        "--set low_battery=3 m"
    )
    assert "Did you mean 'low_battery'?" in refusal(load_mission, "clean-home", {"low_batery": "1"})


def test_subtrees_that_multiply_are_refused(bench):
    bench.write("s0.yaml", "mission: s\ntree: dock")
    for n in range(1, 30):
        path = bench.write(
            f"s{n}.yaml", f"mission: s\ntree: {{sequence: [use: s{n - 1}, use: s{n - 1}]}}"
        )
    assert "the limits" in refusal(load_mission, path)


def test_drawings_keep_users_text_as_text(stage):
    tree = stage.bench.mission("""{sequence: [{say: '<b>&"\\'}, dock]}""").build()
    label = 'say (letters: <b>&"\\)'
    assert drawing.as_text(tree) == f"sequence\n├─ {label}\n└─ dock\n"
    texts = ElementTree.fromstring(drawing.as_svg(tree)).findall("{*}text")
    assert [text.text for text in texts] == ["sequence", label, "dock"]
    assert r'n1 [label="say (letters: <b>&amp;\"\\)"' in drawing.as_dot(tree)
    assert drawing.as_dot(tree).count("n0 -> ") == 2


def test_a_subtree_is_drawn_once_or_folded(bench):
    tree = bench.mission("{sequence: [use: recover, use: recover]}").build()
    assert drawing.as_text(tree).count("back_away") == 1
    assert drawing.as_text(tree, fold=True) == "sequence\n├─ use: recover\n└─ use: recover\n"
