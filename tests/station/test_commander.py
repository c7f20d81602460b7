"""The modes and the queue, tick by tick."""

import time

import pytest

from tests.support import ROOM, VACUUM
from trundle.hardware.profile import load_profile
from trundle.recording.reader import Recording
from trundle.recording.replay import replay
from trundle.scenarios.simulation import Simulation
from trundle.station.commander import KEY_SECONDS, Commander
from trundle.station.errands import default_mission, errand
from trundle.station.orders import ORDERS, Halt, Settings, read_message
from trundle.station.tickets import Ticket
from trundle.trees.mission import load_mission


class Pilot:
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
            assert self.run.beliefs.time < 600
        return self.ends[number]

    @property
    def is_driven(self):
        return any(self.run.command.velocity)


@pytest.fixture
def pilot(bench):
    return Pilot(bench)


def test_moves_run_in_turn_a_priority_jumps_them_and_a_mode_change_waits(pilot):
    first, second = pilot.move(-300), pilot.move(-200)
    change = pilot.order("MODE_CHANGE", mode="semi")
    pilot.tick()
    urgent = pilot.move(-100, priority=1)
    assert pilot.end_of(change) == "success"
    assert list(pilot.ends) == [first, urgent, second, change]
    assert pilot.run.robot.pose.x == pytest.approx(-0.6, abs=0.03)


def test_a_manual_move_lasts_two_seconds_at_most(pilot):
    pilot.order("MANUAL_MOVE_ORDER", direction="BWD", duration=60)
    driven = [pilot.tick() or pilot.is_driven for _ in range(80)]
    assert driven == [True] * 40 + [False] * 40


def test_a_key_that_falls_silent_stops_the_robot(pilot, monkeypatch):
    pilot.order("MANUAL_MOVE_ORDER", direction="LEFT")
    now = time.monotonic()
    monkeypatch.setattr(time, "monotonic", lambda: now)
    pilot.tick(0.5)
    assert pilot.run.command.velocity.angular > 0
    now += KEY_SECONDS + 0.01
    pilot.tick()
    assert not pilot.is_driven


def test_a_halt_stops_the_tick_under_way_and_cancels_only_earlier_orders(pilot):
    earlier = [pilot.move(-500) for _ in range(1000)]
    pilot.tick(1)
    pilot.commander.attend()
    halt, later = pilot.order("HALT_OVERRIDE"), pilot.move(-100)
    assert pilot.is_driven
    pilot.run.tick()
    assert not pilot.is_driven
    assert (pilot.end_of(halt), pilot.end_of(later)) == ("success", "success")
    assert {pilot.ends[number] for number in earlier} == {"cancelled"}


def test_a_lost_link_ends_moves_by_hand_but_no_waypoint(pilot):
    pilot.move(-900), pilot.move(-900)
    pilot.tick(1)
    pilot.commander.lose(pilot)
    pilot.tick()
    assert not pilot.is_driven
    assert pilot.commander.status()["queued"] == 0
    pilot.order("MODE_CHANGE", mode="SEMI")
    waypoint = pilot.order("SET_WAYPOINT", x=-1500, y=0)
    pilot.tick(1)
    pilot.commander.lose(pilot)
    assert pilot.end_of(waypoint) == "success"


def test_a_waypoint_needs_its_mode_and_can_be_changed_on_the_way(pilot, bench):
    assert "needs the mode SEMI" in pilot.end_of(pilot.order("SET_WAYPOINT", x=-1500, y=0))
    pilot.order("MODE_CHANGE", mode="SEMI")
    first = pilot.order("SET_WAYPOINT", x=-2400, y=700)
    pilot.tick(8)
    assert pilot.end_of(pilot.order("SET_WAYPOINT", x=-1000, y=-700)) == "success"
    assert pilot.ends[first] == "cancelled"
    assert pilot.run.robot.pose.distance_to((-1, -0.7)) < 0.05
    pilot.run.close("done")
    with Recording(bench.folder) as recording:
        assert replay(recording)[::2] == (len(pilot.run.tick_seconds), ())


def test_the_guard_holds_when_driving_by_hand(pilot):
    for _ in range(15):
        last = pilot.order("MANUAL_MOVE_ORDER", direction="BWD", duration=2)
    assert pilot.end_of(last) == "failure"
    assert 0.01 < pilot.body.gap < 0.08
    assert pilot.run.simulator.referee.collisions == 0


def test_exploring_ends_in_low_power_which_an_order_ends(bench):
    pilot = Pilot(bench, load_profile("rover"), ROOM + "start: {at: [1.5, 1.2], facing: 0}")
    assert pilot.end_of(pilot.order("MODE_CHANGE", mode="AUTO")) == "success"
    pilot.tick(2)
    assert pilot.commander.status()["low_power"]
    assert "lidar" in pilot.body.unpowered
    pilot.order("MODE_CHANGE", mode="MANUAL")
    turn = pilot.order("CORRECTED_MOVE_ORDER", mvt_type="ROTATION", distance=45)
    assert pilot.end_of(turn) == "success"


def test_a_car_steers_by_hand_and_drives_to_waypoints(bench):
    pilot = Pilot(bench, load_profile("txt1"), "test-floor")
    pilot.end_of(pilot.order("MANUAL_MOVE_ORDER", direction="LEFT", duration=2))
    assert pilot.run.robot.pose.theta > 0.3
    pilot.order("MODE_CHANGE", mode="SEMI")
    pilot.end_of(pilot.order("SET_WAYPOINT", x=1800, y=900))
    assert pilot.run.robot.pose.distance_to((1.8, 0.9)) < 0.3
