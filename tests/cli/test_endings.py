"""Plugins that quit or never return."""

import json
import signal
import subprocess
import time

import pytest

from tests.stations import PATIENCE, wait_until
from tests.support import TRUNDLE

pytestmark = pytest.mark.slow

PLUGIN = """
import pathlib, sys, time, trundle
{at_import}

@trundle.action
class Odd(trundle.Action):
    def start(self):
        {start}

    def step(self):
        if self.robot.time < 4:
            return self.drive(-0.1)
        pathlib.Path("there").touch()
        {step}

    def terminate(self, status):
        if self.robot.time >= 4:
            {terminate}
"""
SWALLOWING = """while True:
            try:
                time.sleep(1)
            except BaseException:
                pass"""


def write_plugin(bench, **code):
    parts = dict.fromkeys(("at_import", "start", "terminate"), "pass") | code
    bench.write("p.py", PLUGIN.format(**{"step": "return self.succeed()"} | parts))
    bench.write("m.yaml", "mission: m\ntree: odd")


@pytest.mark.parametrize(
    "code",
    [
        {"at_import": "sys.exit()"},
        {"start": "self.start_job(sys.exit)"},
        {"step": "sys.exit(0)"},
        {"terminate": "sys.exit()"},
    ],
    ids=lambda code: next(iter(code)),
)
def test_sys_exit_is_never_success(trundle, bench, code):
    write_plugin(bench, **code)
    bench.write("s.yaml", "scenario: s\nmission: m.yaml\nworld: room.yaml\nexpect: {falls: 0}")
    for command in ("run m.yaml --world room.yaml", "test s.yaml"):
        result = trundle(f"{command} --plugin p.py")
        said = result.stdout + result.stderr
        assert result.returncode and "sys.exit() was called" in said and "p.py:" in said
        assert "Traceback" not in said


def interrupted_twice(bench):
    command = [*TRUNDLE, "run", "m.yaml", "--world", "room.yaml", "--plugin", "p.py"]
    with subprocess.Popen(command, cwd=bench.folder, stderr=subprocess.PIPE, text=True) as process:
        try:
            wait_until((bench.folder / "there").exists)
            for _ in range(2):
                time.sleep(0.1)  # or the two would be taken as one
                process.send_signal(signal.SIGINT)
            return process.communicate(timeout=PATIENCE)[1]
        finally:
            process.kill()


def test_a_second_ctrl_c_ends_a_hung_step_names_it_and_keeps_the_files(trundle, bench):
    write_plugin(bench, step="time.sleep(1e6)")
    assert "Traceback" not in interrupted_twice(bench)
    report = json.loads((bench.folder / "out/report.json").read_text())
    assert report["status"] == "cancelled"
    assert "the step 'odd' was stuck at" in report["reason"] and "p.py:" in report["reason"]
    *_, before, last = (bench.folder / "out/truth.csv").read_text().splitlines()
    assert float(last.split(",")[1]) == pytest.approx(float(before.split(",")[1]), abs=2e-4)


@pytest.mark.parametrize("step", [SWALLOWING, "sum(range(10**15))"], ids=["swallows", "in C"])
def test_a_step_that_cannot_be_interrupted_is_killed_and_shown(trundle, bench, step):
    write_plugin(bench, step=step)
    said = interrupted_twice(bench)
    assert "it is killed" in said and 'p.py", line' in said
