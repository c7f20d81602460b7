"""The modes and the queue, tick by tick."""

import time

import pytest

from tests.support import ROOM, VACUUM
from trundle.hardware.profile import load_profile
from trundle.scenarios.simulation import Simulation
from trundle.station.commander import KEY_SECONDS, Commander
from trundle.station.errands import default_mission, errand
from trundle.station.orders import ORDERS, Halt, Settings, read_message
from trundle.station.tickets import Ticket
from trundle.storage.recording.reader import Recording
from trundle.storage.recording.replay import replay
from trundle.trees.mission import load_mission


class Operator:
    def __init__(self, bench, profile=VACUUM, world=ROOM):
        self.run = bench.enter_context(
            Simulation(errand("stand-by", profile), profile, bench.world(world))
        )
        self.run.log_to(bench.folder)
        self.commander = Commander(self.run, lambda: load_mission(default_mission(profile)))
        self.body, self.ends, self._count = self.run.simulator.body, {}, 0
        self.tick(4)

    def reply(self, message, data=None):
        if message["type"] != "ACK":
            self.ends[message["N"]] = message.get("status") or message["message"]

    def order(self, kind, **fields):
        self._count += 1
        order = read_message({"type": kind, "N": self._count, **fields}, ORDERS)
        take = self.commander.halt if isinstance(order, Halt) else self.commander.queue
        take(Ticket(order, self, Settings()))
        return self._count

    def move(self, millimetres, **fields):
        return self.order("CORRECTED_MOVE_ORDER", mvt_type="LINEAR", distance=millimetres, **fields)

    def tick(self, seconds=0.05):
        for _ in range(round(seconds * 20)):
            self.commander.attend()
            self.run.tick()
            self.commander.note_tick()

    def end_of(self, number):
        while number not in self.ends:
            self.tick()
            assert self.run.robot.time < 600
        return self.ends[number]

    @property
    def is_driven(self):
        return any(self.run.command.velocity)


@pytest.fixture
def operator(bench):
    return Operator(bench)


def test_moves_run_in_turn_a_priority_jumps_them_and_a_mode_change_waits(operator):
    first, second = operator.move(-150), operator.move(-100)
    change = operator.order("MODE_CHANGE", mode="semi")
    operator.tick()
    urgent = operator.move(-50, priority=1)
    assert operator.end_of(change) == "success"
    assert list(operator.ends) == [first, urgent, second, change]
    assert operator.run.robot.pose.x == pytest.approx(-0.3, abs=0.03)


def test_a_manual_move_lasts_two_seconds_at_most(operator):
    operator.order("MANUAL_MOVE_ORDER", direction="BWD", duration=60)
    driven = [operator.tick() or operator.is_driven for _ in range(80)]
    assert driven == [True] * 40 + [False] * 40


def test_a_key_that_falls_silent_stops_the_robot(operator, monkeypatch):
    operator.order("MANUAL_MOVE_ORDER", direction="LEFT")
    now = time.monotonic()
    monkeypatch.setattr(time, "monotonic", lambda: now)
    operator.tick(0.5)
    assert operator.run.command.velocity.angular > 0
    now += KEY_SECONDS + 0.01
    operator.tick()
    assert not operator.is_driven


def test_a_halt_stops_the_tick_under_way_and_cancels_only_earlier_orders(operator):
    earlier = [operator.move(-500) for _ in range(1000)]
    operator.tick(1)
    operator.commander.attend()
    halt, later = operator.order("HALT_OVERRIDE"), operator.move(-100)
    assert operator.is_driven
    operator.run.tick()
    assert not operator.is_driven
    assert (operator.end_of(halt), operator.end_of(later)) == ("success", "success")
    assert {operator.ends[number] for number in earlier} == {"cancelled"}


def test_a_lost_link_ends_moves_by_hand_but_no_waypoint(operator):
    operator.move(-900), operator.move(-900)
    operator.tick(1)
    operator.commander.lose(operator)
    operator.tick()
    assert not operator.is_driven
    assert operator.commander.status()["queued"] == 0
    operator.order("MODE_CHANGE", mode="SEMI")
    waypoint = operator.order("SET_WAYPOINT", x=-1500, y=0)
    operator.tick(1)
    operator.commander.lose(operator)
    assert operator.end_of(waypoint) == "success"


def test_a_waypoint_needs_its_mode_and_can_be_changed_on_the_way(operator, bench):
    assert "needs the mode SEMI" in operator.end_of(operator.order("SET_WAYPOINT", x=-1500, y=0))
    operator.order("MODE_CHANGE", mode="SEMI")
    first = operator.order("SET_WAYPOINT", x=-2400, y=700)
    operator.tick(8)
    assert operator.end_of(operator.order("SET_WAYPOINT", x=-1000, y=-700)) == "success"
    assert operator.ends[first] == "cancelled"
    assert operator.run.robot.pose.distance_to((-1, -0.7)) < 0.05
    operator.run.close("done")
    with Recording(bench.folder) as recording:
        assert replay(recording)[::2] == (operator.run.tick_count, ())


def test_the_guard_holds_when_driving_by_hand(operator):
    operator.move(-300)
    for _ in range(15):
        last = operator.order("MANUAL_MOVE_ORDER", direction="FWD", duration=2)
    assert operator.end_of(last) == "failure"
    assert 0.01 < operator.body.gap < 0.08
    assert operator.run.simulator.referee.collisions == 0


def test_exploring_ends_in_low_power_which_an_order_ends(bench):
    operator = Operator(bench, load_profile("rover"), ROOM + "start: {at: [1.5, 1.2], facing: 0}")
    assert operator.end_of(operator.order("MODE_CHANGE", mode="AUTO")) == "success"
    operator.tick(2)
    assert operator.commander.status()["low_power"]
    assert "lidar" in operator.body.unpowered
    operator.order("MODE_CHANGE", mode="MANUAL")
    turn = operator.order("CORRECTED_MOVE_ORDER", mvt_type="ROTATION", distance=45)
    assert operator.end_of(turn) == "success"


def test_a_car_steers_by_hand_and_drives_to_waypoints(bench):
    operator = Operator(bench, load_profile("txt1"), "test-floor")
    operator.end_of(operator.order("MANUAL_MOVE_ORDER", direction="LEFT", duration=2))
    assert operator.run.robot.pose.theta > 0.3
    operator.order("MODE_CHANGE", mode="SEMI")
    operator.end_of(operator.order("SET_WAYPOINT", x=1800, y=900))
    assert operator.run.robot.pose.distance_to((1.8, 0.9)) < 0.3
