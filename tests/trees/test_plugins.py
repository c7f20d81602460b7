import os
import re

import pytest
from py_trees.blackboard import Blackboard

from tests.support import REPOSITORY, finish, refusal
from trundle.behaviours.registry import LEAVES
from trundle.core.plugins import plugins_loaded

PLAIN = """
    import py_trees
    import trundle

    @trundle.action
    class Tally(py_trees.behaviour.Behaviour):
        def __init__(self, name, up_to: int = 3):
            super().__init__(name)
            self.up_to, self.board = up_to, self.attach_blackboard_client()
            self.board.register_key("count", py_trees.common.Access.WRITE)
            self.board.register_key("battery", py_trees.common.Access.READ)
            self.board.count = 0

        def update(self):
            self.board.count += 1
            self.feedback_message = f"{self.board.count} at {self.board.battery:.0%}"
            done = self.board.count == self.up_to
            return trundle.Status.FAILURE if done else trundle.Status.RUNNING
"""


def load(path):
    with plugins_loaded([path]):
        pass


def test_plain_py_trees_behaviours_get_parameters_and_the_runs_own_keys(bench):
    before = set(Blackboard.storage), set(Blackboard.clients)
    with plugins_loaded([bench.write("plain.py", PLAIN)]):
        first, second = (bench.simulation("{tally: 5}", battery=level) for level in (0.5, 0.8))
    assert finish(first).outcome.reason == "tally: 5 at 50%"
    assert finish(second).outcome.reason == "tally: 5 at 80%"
    assert (set(Blackboard.storage), set(Blackboard.clients)) == before
    assert "tally" not in LEAVES


def test_a_plugins_keys_and_driving_are_checked(bench):
    with plugins_loaded([REPOSITORY / "examples/02_own_behaviours.py"]):
        assert "reads the key 'spins'" in refusal(bench.mission, "{when: is_dizzy, do: dock}")
        assert "would both drive" in refusal(bench.mission, "{parallel: [spin, dock]}")


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("x = (", "SyntaxError"),
        ("import trundle\n1 / 0", "bad.py:2: division by zero"),
        (
            "import trundle\n@trundle.action\nclass A(trundle.Action): ...",
            "A needs a method step()",
        ),
        ("import trundle\n@trundle.action\nclass A: ...", "needs a subclass of trundle.Action"),
        (
            "import trundle\n@trundle.action\nclass A(trundle.Action):\n name: str\n step = print",
            "cannot have a parameter called 'name'",
        ),
    ],
)
def test_a_broken_plugin_is_told_in_one_line(bench, code, message):
    told = refusal(load, bench.write("bad.py", code))
    assert message in told
    assert "\n" not in told


def test_a_behaviour_that_raises_ends_the_run_with_its_line(bench):
    code = "import trundle\n@trundle.action\nclass Oops(trundle.Action):\n def step(self): [][0]"
    with plugins_loaded([bench.write("oops.py", code)]):
        outcome = finish(bench.simulation("{oops: }")).outcome
    assert outcome.status == "error"
    assert outcome.reason.startswith("IndexError at ")
    assert "oops.py:4" in outcome.reason


@pytest.mark.slow
def test_an_installed_packages_entry_point_is_loaded(bench, trundle, monkeypatch):
    (bench.folder / "extra-1.0.dist-info").mkdir()
    bench.write("extra-1.0.dist-info/METADATA", "Name: extra\nVersion: 1.0")
    bench.write("extra-1.0.dist-info/entry_points.txt", "[trundle.plugins]\nextra = extra")
    bench.write("extra.py", PLAIN)
    monkeypatch.setenv("PYTHONPATH", str(bench.folder), prepend=os.pathsep)
    assert "up_to: 3" in trundle("list behaviours").stdout


def plugin(bench, *lines, base="Action"):
    head = ["import trundle", f"@trundle.{base.lower()}", f"class Mine(trundle.{base}):"]
    return bench.write("mine.py", "\n".join(head + [f"    {line}" for line in lines]))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("needs = ('lidar')", 'needs = ("lidar",)'),
        ("far: trundle.Length = '5 s'", "the default of 'far': '5 s' is not a length"),
        ("def setup(self, **context): 1 / 0", "cannot be set up: ZeroDivisionError"),
        ("def __init__(self): pass", "must call super().__init__()"),
    ],
)
def test_slips_in_a_class_are_blamed_on_its_file(bench, line, cause):
    def load_and_use():
        with plugins_loaded([plugin(bench, line, "def step(self): ...")]):
            bench.simulation("{mine: }")

    told = refusal(load_and_use)
    assert cause in told
    assert re.search(r"mine\.py:\d", told)


@pytest.mark.parametrize(
    ("base", "line"),
    [
        ("Action", "def step(self): self.succeed()"),
        ("Action", "def step(self): return self.drive('10 cm/s')"),
        ("Condition", "def holds(self): True"),
    ],
)
def test_slips_in_a_tick_are_blamed_on_its_line(bench, base, line):
    with plugins_loaded([plugin(bench, line, base=base)]):
        status, reason = finish(bench.simulation("{mine: }")).outcome
    assert status == "error"
    assert "mine.py:4" in reason


def test_reading_of_the_drive_is_not_driving(bench):
    code = """
        import trundle

        @trundle.action
        class Boast(trundle.Action):
            def step(self):
                return self.succeed(f"{self.robot.profile.drive.max_speed} m/s")
    """
    with plugins_loaded([bench.write("boast.py", code)]):
        assert bench.mission("{parallel: [boast, dock]}").name == "test"
