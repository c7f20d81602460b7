"""`tune` and `test` on a real scheduler with two worker processes, one of them killed midway."""

import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from xml.etree import ElementTree

import optuna
import pytest
from distributed import Client, LocalCluster

from tests.support import ROOM, TRUNDLE

pytestmark = pytest.mark.slow

TINY = "--steps 400 --shape 8 --discount 0.9 --epsilon-decay 50%"


def wait_for(happened):
    deadline = time.monotonic() + 300
    while not happened():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def survive(bench):
    """Runs a command on the cluster; once a result is in, kills a worker that is at work."""
    with ExitStack() as stack:
        local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        cluster = stack.enter_context(LocalCluster(n_workers=0, scheduler_port=0, **local))
        client, address = stack.enter_context(Client(cluster)), cluster.scheduler_address
        workers = {}
        for name in ("a", "b"):
            flags = f"--name {name} --host 127.0.0.1 --nthreads 1 --no-nanny --no-dashboard"
            flags += " --dashboard-address 127.0.0.1:0"
            command = [sys.executable, "-m", "distributed.cli.dask_worker", address, *flags.split()]
            workers[name] = stack.enter_context(subprocess.Popen(command))
            stack.callback(workers[name].kill)
        client.wait_for_workers(2, timeout=120)

        def busy():
            return [w.name for w in list(cluster.scheduler.workers.values()) if w.processing]

        def run(line):
            command = [*TRUNDLE, *line.split(), "--scheduler", address]
            process = subprocess.Popen(command, cwd=bench.folder, stdout=subprocess.PIPE, text=True)
            stack.callback(process.kill)
            first = process.stdout.readline()
            wait_for(busy)
            workers[(busy() or ["a"])[0]].kill()
            with process:
                lines = [first, *process.stdout]
            assert (process.returncode, len(client.nthreads())) == (0, 1)
            return lines

        yield run


def states_and_rates(folder):
    study = optuna.load_study(study_name="trundle", storage=f"sqlite:///{folder}/study.db")
    return sorted((trial.state.name, trial.params["learning_rate"]) for trial in study.trials)


def test_no_scenario_is_lost_or_counted_twice(bench, survive):
    bench.write("room.yaml", ROOM)
    bench.write("s.yaml", "scenario: s\nmission: go-to\nworld: room.yaml\nseeds: 10")
    assert survive("test s.yaml")[-1] == "10 passed, 0 failed\n"
    cases = ElementTree.parse(bench.folder / "out/junit.xml").findall(".//testcase")
    assert len(cases) == len({case.get("name") for case in cases}) == 10


def test_no_trial_is_lost_or_counted_twice(bench, survive):
    rates = [0.001, 0.002, 0.003, 0.004]
    flags = " ".join(f"--learning-rate {rate}" for rate in rates)
    lines = survive(f"tune --sampler grid {TINY} {flags}")
    assert sum("score" in line for line in lines) == 4
    assert states_and_rates(bench.folder / "out/tuning") == [("COMPLETE", rate) for rate in rates]
    assert (bench.folder / "out/tuning/tuning.png").read_bytes().startswith(b"\x89PNG")


def test_a_scheduler_that_is_not_there_is_told(bench, trundle):
    bench.write("s.yaml", "scenario: s\nmission: go-to")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        result = trundle(f"test s.yaml --scheduler tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert result.returncode == 2
    assert "no Dask scheduler answers there" in result.stderr
