"""Threads, the watchdog and real time. How soon the wheels stop is a benchmark's business."""

import math
import threading
from queue import SimpleQueue

import pytest

from benchmarks.stopping import WAYS, die
from tests.support import BARE_CART, VACUUM
from trundle.core.geometry import Twist
from trundle.hardware.backend import Command
from trundle.hardware.real.threaded import RealBackend
from trundle.hardware.real.trouble import DeviceError
from trundle.hardware.real.wiring import Wiring


@pytest.mark.slow
@pytest.mark.parametrize(
    ("robot", "way"),
    [*((BARE_CART, way) for way in WAYS), ("vacuum", "SIGKILL"), ("vacuum", "SIGSTOP")],
)
def test_the_wheels_stop_however_the_process_dies(tmp_path, robot, way):
    stop = die(str(robot), way, tmp_path)
    assert stop.speed > 0.1
    assert stop.ordered <= stop.at_rest < math.inf
    assert (tmp_path / "report.json").exists() == (way != "SIGKILL")


def test_an_interruption_stops_the_motors_between_ticks_and_outlasts_the_tick_under_way(
    monkeypatch,
):
    monkeypatch.setattr("trundle.hardware.real.threaded.STALLED_AFTER", 1000.0)
    profile, speeds = VACUUM.model_copy(update={"devices": VACUUM.devices[:1]}), SimpleQueue()
    backend = RealBackend(profile, Wiring(), lambda: None)
    backend.links[0].listen = lambda now: None
    backend.links[0].obey = lambda orders: speeds.put(orders.velocity.linear)

    def comes_to(speed):
        return any(speeds.get(timeout=30) == speed for _ in range(500))

    backend.read()
    backend.write(Command(Twist(0.1)))
    assert comes_to(0.1)
    backend.interrupt()
    assert comes_to(0)
    backend.write(Command(Twist(0.1)))
    assert not any(speeds.get(timeout=30) for _ in range(5))
    backend.read()
    backend.write(Command(Twist(0.1)))
    assert comes_to(0.1)
    backend.close()


@pytest.mark.slow
def test_a_device_that_hangs_holds_up_neither_the_tick_nor_the_end():
    has_hung, may_go_on = threading.Event(), threading.Event()

    class Hanging(Wiring):
        def serial(self, port, baud):
            has_hung.set()
            may_go_on.wait()
            raise DeviceError("gone", "nothing")

    profile = VACUUM.model_copy(update={"devices": VACUUM.devices[:1]})
    backend = RealBackend(profile, Hanging(), lambda: None)
    first = backend.read()
    assert has_hung.wait(30)
    backend.write(Command(Twist(0.1)))
    assert backend.read().time > first.time
    backend.close()
    may_go_on.set()
