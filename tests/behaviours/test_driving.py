"""What a plugin's action can do besides `drive`, and the nodes that every path is driven by."""

import numpy as np
import pytest

import trundle
from tests.rigs import edited
from tests.support import ROOM, finish, tick_until
from trundle.behaviours.registry import LEAVES
from trundle.core.plugins import plugins_loaded
from trundle.hardware.profile import load_profile
from trundle.sim.walkers import Walker
from trundle.storage.recording.reader import Recording
from trundle.storage.recording.replay import replay

# The world's frame is the map's, moved by (0.5, 1.2).
OPEN = ROOM.replace("dock: {at: [0.05,", "start: {at: [0.5,")
BOX = "furniture: [{at: [1.6, 1.2], box: [0.2, 0.2]}]"


@pytest.fixture(autouse=True)
def own_registry():
    with plugins_loaded():
        yield


def along(*corners):
    trundle.action(type("Mine", (trundle.DriveAlongPath,), {"path": lambda self: corners}))


def test_an_action_drives_to_a_point_that_it_computes(bench):
    @trundle.action
    class Mine(trundle.DriveToPoint):
        def goal(self):
            return self.robot.scan_points[:, 0].max() - 0.5, 0.5

    record = finish(bench.simulation("{mine: }", OPEN + BOX))
    assert record.outcome.status == "success"
    assert record.truth.track[-1, 1:3] == pytest.approx((2.48, 1.7), abs=0.1)


@pytest.mark.parametrize(
    ("goal", "status", "reason"),
    [
        (None, "failure", "nowhere to go"),
        ((1e9, 0), "error", "within 200 m"),
        (3, "error", "(x, y)"),
    ],
)
def test_a_goal_that_is_none_or_wild_is_told(bench, goal, status, reason):
    trundle.action(type("Mine", (trundle.DriveToPoint,), {"goal": lambda self: goal}))
    outcome = finish(bench.simulation("{mine: }", OPEN)).outcome
    assert outcome.status == status and reason in outcome.reason


def test_an_action_drives_along_a_path_that_ends_where_it_began(bench):
    along((0, 0), (1, 0), (1, 0.6), (0, 0.6), (0, 0))
    record = finish(bench.simulation("{mine: }", OPEN))
    track = record.truth.track[:, 1:3] - (0.5, 1.2)
    assert record.outcome.status == "success"
    assert record.truth.measures["distance_m"] == pytest.approx(3.2, abs=0.15)
    assert np.abs(np.abs(track - (0.5, 0.3)) - (0.5, 0.3)).min(axis=1).max() < 0.03


def test_it_goes_round_a_blocked_stretch_of_the_path(bench):
    along((0, 0), (2, 0))
    record = finish(bench.simulation("{mine: }", OPEN + BOX))
    assert record.outcome.status == "success" and not record.truth.measures["collisions"]
    assert record.truth.track[-1, 1:3] == pytest.approx((2.5, 1.2), abs=0.04)


def test_an_interrupted_path_goes_on_from_where_it_was(bench):
    @trundle.condition
    class Bell(trundle.Condition):
        def holds(self):
            return 10 < self.robot.time < 10.1

    along((0, 0), (1, 0), (1, 0.6), (0, 0.6))
    record = finish(bench.simulation("{priority: [{when: bell, do: {wait: 2 s}}, mine]}", OPEN))
    assert record.truth.measures["distance_m"] == pytest.approx(2.6, abs=0.15)


def test_planning_following_waiting_and_replanning_show_in_the_tree(bench):
    tree = "{sequence: [find_rooms, {go_to: {x: 2, y: 0}}]}"
    run, seen = bench.enter_context(bench.simulation(tree, OPEN)), []

    def note():
        busy = [
            node.name
            for node, status in run.ticked.items()
            if status.value != "FAILURE" and run.tree.origins[node].is_part
        ]
        seen.extend(name for name in busy if name not in seen)
        return run.robot.pose.x > 0.5

    tick_until(run, note)
    run.simulator.body.walkers.append(Walker("person", [(1.75, 1.2)], 0.5, None))
    finish(run, lambda _: note())
    assert seen == ["compute_path", "follow_path", "wait_for_way", "plan_again"]
    assert run.outcome.status == "success"


def test_asking_a_condition_again_changes_nothing(bench):
    """Each is asked three more times on every tick, while a pet gets in the way."""

    def track(asks):
        run = bench.simulation("go-to", ROOM, battery=0.1, x="-2 m", low_battery="1%")
        run.simulator.body.walkers.append(Walker("pet", [(1.5, 0.5), (1.5, 2)], 0.2, None))
        conditions = [node for node in run.tree.nodes if isinstance(node, trundle.Condition)]
        assert {"obstacle_in_way", "battery_needed_for_way_home"} <= {c.name for c in conditions}

        def ask(run):
            for condition in conditions * asks:
                answer = condition.holds()
                assert condition.holds() == answer

        record = finish(run, ask)
        assert record.hand_offs.log
        return record.truth.track

    assert np.array_equal(track(0), track(3))


@pytest.mark.parametrize(("has_leave", "collisions"), [(False, 0), (True, 1)])
def test_touching_takes_leave_and_is_slow(bench, has_leave, collisions):
    @trundle.action
    class Mine(trundle.Action):
        def step(self):
            if self.robot.bump is not None or self.robot.time > 15:
                return self.succeed()
            return self.drive(0.3, touching=trundle.Obstacle((1.1, 0), 0.2) if has_leave else None)

    record = finish(bench.simulation("{mine: }", OPEN + BOX))
    assert record.truth.measures["collisions"] == collisions
    near = record.truth.track[record.truth.track[:, 1] > 1.32, :2]
    assert not has_leave or np.diff(near[:, 1]).max() / 0.05 < 0.05


def test_a_slow_job_ends_on_the_same_tick_in_a_replay(bench):
    @trundle.action
    class Mine(trundle.Action):
        def start(self):
            self._began, self._job = self.robot.time, self.start_job(lambda: 42)

        def step(self):
            if not self._job.done():
                return self.drive(0.1)
            return self.fail(f"{self._job.result()} after {self.robot.time - self._began:.1f} s")

    assert (
        bench.simulation("{mine: }", OPEN).finish(bench.folder)["reason"] == "mine: 42 after 0.2 s"
    )
    with Recording(bench.folder) as recording:
        verdict = replay(recording)
    assert not verdict.differences and "42 after 0.2 s" in verdict.remark


def test_a_profile_chooses_a_plugins_planner_and_follower(bench):
    calls = []

    @trundle.planner
    class Dogleg(trundle.Planner):
        aside: trundle.Length = 0.1

        def plan(self, start, goal):
            return [start, (start[0], start[1] + self.aside), (goal[0], goal[1] + self.aside), goal]

    @trundle.follower
    class Simple(trundle.Follower):
        def pursue(self, pose, velocity, target, left):
            calls.append(self.look_ahead)
            bearing = pose.bearing_to(target)
            return trundle.Twist(min(0.1, self.speed_limit) * (abs(bearing) < 0.3), 2 * bearing)

    choice = "planner: dogleg\nfollower: simple\n"
    settings = "settings: {dogleg: {aside: 50 cm}, simple: {look_ahead: 8 cm}}\nbody:"
    profile = load_profile(edited(bench, "vacuum", ("body:", choice + settings)))
    record = finish(bench.simulation("{go_to: {x: 1, y: 0}}", OPEN, profile=profile))
    assert record.outcome.status == "success" and set(calls) == {0.08}
    assert record.truth.track[:, 2].max() == pytest.approx(1.7, abs=0.04)


def test_a_plugins_own_methods_and_keys_are_not_taken_for_trundles(bench):
    @trundle.action
    class Mine(trundle.Action):
        actuate: bool = True

        def validate(self):
            raise AssertionError

        def step(self):
            self.request = "not the wheels'"
            return self.succeed()

    assert not LEAVES["mine"].drives
    assert finish(bench.simulation("{mine: {actuate: false}}")).outcome.status == "success"
