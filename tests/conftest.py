import shlex
import signal
import subprocess
from pathlib import Path

import pytest
from hypothesis import settings

from tests.rigs import HandRig, edited
from tests.stations import Station
from tests.support import ROOM, TRUNDLE, Workbench

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")
# Started in the background, pytest would pass an ignored SIGINT on to the commands under test.
signal.signal(signal.SIGINT, signal.default_int_handler)

# A scenario is a whole simulated run, and so is slow, but for these.
QUICK_SCENARIOS = (
    "examples/04_stand_ins.yaml",
    "examples/porter/scenarios/delivers.yaml",
    "examples/porter/scenarios/jammed-lid.yaml",
    "tests/apps/table/scenarios/emulated.yaml",
    "tests/apps/table/scenarios/picked-up.yaml",
    "tests/release/format-1/scenario.yaml",
    "tests/scenarios/recoveries/slippery-floor.yaml",
)


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.suffix == ".yaml" and not any(map(item.path.match, QUICK_SCENARIOS)):
            item.add_marker(pytest.mark.slow)


def pytest_make_parametrize_id(val):
    return val.stem if isinstance(val, Path) else None


@pytest.fixture(autouse=True)
def signals_given_back():
    """A command that runs in pytest's own process would keep Ctrl-C for itself."""
    handlers = {n: signal.getsignal(n) for n in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)}
    yield
    for number, handler in handlers.items():
        signal.signal(number, handler)


@pytest.fixture
def bench(tmp_path):
    with Workbench(tmp_path) as workbench:
        yield workbench


@pytest.fixture
def trundle(bench):
    """Runs the command in the bench's folder, where room.yaml is a small world."""
    bench.write("room.yaml", ROOM)

    def run(line):
        command = [*TRUNDLE, *shlex.split(line)]
        return subprocess.run(command, cwd=bench.folder, capture_output=True, text=True)

    return run


@pytest.fixture
def rig(bench):
    """Makes a shipped robot, edited by (old, new) pairs, on emulators."""
    return lambda robot, *changes: bench.enter_context(HandRig(edited(bench, robot, *changes)))


@pytest.fixture
def station(bench):
    """Starts a command that serves, in the bench's folder, where room.yaml is a small world."""
    bench.write("room.yaml", ROOM)
    return lambda line: bench.enter_context(Station(line, bench.folder))
