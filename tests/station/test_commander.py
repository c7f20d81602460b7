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


class LocalPlanner:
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
def local_planner(bench):
    return LocalPlanner(bench)


def test_moves_run_in_turn_a_priority_jumps_them_and_a_mode_change_waits(local_planner):
    first, second = local_planner.move(-300), local_planner.move(-200)
    change = local_planner.order("MODE_CHANGE", mode="semi")
    local_planner.tick()
    urgent = local_planner.move(-100, priority=1)
    assert local_planner.end_of(change) == "success"
    assert list(local_planner.ends) == [first, urgent, second, change]
    assert local_planner.run.robot.pose.x == pytest.approx(-0.6, abs=0.03)


def test_a_manual_move_lasts_two_seconds_at_most(local_planner):
    local_planner.order("MANUAL_MOVE_ORDER", direction="BWD", duration=60)
    driven = [local_planner.tick() or local_planner.is_driven for _ in range(80)]
    assert driven == [True] * 40 + [False] * 40


def test_a_key_that_falls_silent_stops_the_robot(local_planner, monkeypatch):
    local_planner.order("MANUAL_MOVE_ORDER", direction="LEFT")
    now = time.monotonic()
    monkeypatch.setattr(time, "monotonic", lambda: now)
    local_planner.tick(0.5)
    assert local_planner.run.command.velocity.angular > 0
    now += KEY_SECONDS + 0.01
    local_planner.tick()
    assert not local_planner.is_driven


def test_a_halt_stops_the_tick_under_way_and_cancels_only_earlier_orders(local_planner):
    earlier = [local_planner.move(-500) for _ in range(1000)]
    local_planner.tick(1)
    local_planner.commander.attend()
    halt, later = local_planner.order("HALT_OVERRIDE"), local_planner.move(-100)
    assert local_planner.is_driven
    local_planner.run.tick()
    assert not local_planner.is_driven
    assert (local_planner.end_of(halt), local_planner.end_of(later)) == ("success", "success")
    assert {local_planner.ends[number] for number in earlier} == {"cancelled"}


def test_a_lost_link_ends_moves_by_hand_but_no_waypoint(local_planner):
    local_planner.move(-900), local_planner.move(-900)
    local_planner.tick(1)
    local_planner.commander.lose(local_planner)
    local_planner.tick()
    assert not local_planner.is_driven
    assert local_planner.commander.status()["queued"] == 0
    local_planner.order("MODE_CHANGE", mode="SEMI")
    waypoint = local_planner.order("SET_WAYPOINT", x=-1500, y=0)
    local_planner.tick(1)
    local_planner.commander.lose(local_planner)
    assert local_planner.end_of(waypoint) == "success"


def test_a_waypoint_needs_its_mode_and_can_be_changed_on_the_way(local_planner, bench):
    assert "needs the mode SEMI" in local_planner.end_of(
        local_planner.order("SET_WAYPOINT", x=-1500, y=0)
    )
    local_planner.order("MODE_CHANGE", mode="SEMI")
    first = local_planner.order("SET_WAYPOINT", x=-2400, y=700)
    local_planner.tick(8)
    assert local_planner.end_of(local_planner.order("SET_WAYPOINT", x=-1000, y=-700)) == "success"
    assert local_planner.ends[first] == "cancelled"
    assert local_planner.run.robot.pose.distance_to((-1, -0.7)) < 0.05
    local_planner.run.close("done")
    with Recording(bench.folder) as recording:
        assert replay(recording)[::2] == (len(local_planner.run.tick_seconds), ())


def test_the_guard_holds_when_driving_by_hand(local_planner):
    for _ in range(15):
        last = local_planner.order("MANUAL_MOVE_ORDER", direction="BWD", duration=2)
    assert local_planner.end_of(last) == "failure"
    assert 0.01 < local_planner.body.gap < 0.08
    assert local_planner.run.simulator.referee.collisions == 0


def test_exploring_ends_in_low_power_which_an_order_ends(bench):
    local_planner = LocalPlanner(
        bench, load_profile("rover"), ROOM + "start: {at: [1.5, 1.2], facing: 0}"
    )
    assert local_planner.end_of(local_planner.order("MODE_CHANGE", mode="AUTO")) == "success"
    local_planner.tick(2)
    assert local_planner.commander.status()["low_power"]
    assert "lidar" in local_planner.body.unpowered
    local_planner.order("MODE_CHANGE", mode="MANUAL")
    turn = local_planner.order("CORRECTED_MOVE_ORDER", mvt_type="ROTATION", distance=45)
    assert local_planner.end_of(turn) == "success"


def test_a_car_steers_by_hand_and_drives_to_waypoints(bench):
    local_planner = LocalPlanner(bench, load_profile("txt1"), "test-floor")
    local_planner.end_of(local_planner.order("MANUAL_MOVE_ORDER", direction="LEFT", duration=2))
    assert local_planner.run.robot.pose.theta > 0.3
    local_planner.order("MODE_CHANGE", mode="SEMI")
    local_planner.end_of(local_planner.order("SET_WAYPOINT", x=1800, y=900))
    assert local_planner.run.robot.pose.distance_to((1.8, 0.9)) < 0.3
