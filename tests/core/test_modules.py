import pytest
from py_trees.blackboard import Blackboard

import trundle
from tests.support import ROOM, VACUUM, finish, refusal, tick_until
from trundle.core.blackboard import KEYS
from trundle.core.plugins import plugins_loaded
from trundle.hardware.profile import load_profile
from trundle.trees.mission import load_mission
from trundle.trees.wiring import module_graph


@pytest.fixture(autouse=True)
def own_registry():
    with plugins_loaded():
        yield


def module(name, reads=(), writes=(), update=None, **more):
    """Registers a module that logs its updates, and by default writes 1 to each of its keys."""
    log = []

    def run(self):
        log.append(self)
        if update:
            update(self)
        else:
            for key in writes:
                setattr(self.blackboard, key, 1)

    body = {"reads": reads, "writes": writes, "update": run, **more}
    trundle.module(type(name, (trundle.Module,), body))
    return log


def peek(*keys, **more):
    """Registers the action `peek`, which reads those keys for ever."""
    body = {"reads": keys, "step": lambda self: self.stand("peeking"), **more}
    trundle.action(type("Peek", (trundle.Action,), body))


def checked(bench, tree="{peek: }", robot=VACUUM):
    return load_mission(bench.write("m.yaml", f"mission: m\ntree: {tree}"), profile=robot)


def running(bench, seconds, tree="{peek: }", **options):
    run = bench.enter_context(bench.simulation(tree, **options))
    tick_until(run, lambda: run.robot.time >= seconds)
    return run


def test_a_module_runs_once_for_each_new_value_of_what_it_reads(bench):
    def nearest(self):
        self.blackboard.nearest = float(self.blackboard.scan.ranges.min())

    log = module("NearestThing", ("scan",), ("nearest",), nearest)
    peek("nearest")
    run = running(bench, 4)
    assert len(log) == pytest.approx(4 * 5.5, abs=1)
    assert Blackboard.get(f"{run.namespace.prefix}nearest") == pytest.approx(0.17, abs=0.04)


def test_a_module_that_nothing_reads_is_not_in_the_run(bench):
    log = module("Idle", ("scan",), ("unread",))
    peek("pose")
    assert "idle" not in running(bench, 1).modules.graph.modules and not log


def test_a_rate_takes_the_place_of_the_inputs(bench):
    log = module("Slow", ("pose",), ("slow",), rate=2.0)
    peek("slow")
    running(bench, 5)
    assert len(log) == 10


def test_a_module_waits_until_all_its_inputs_have_values(bench):
    seen = []
    module("Both", ("pose", "scan"), ("both",), lambda self: seen.append(self.blackboard.scan))
    peek("both")
    running(bench, 1)
    assert seen and all(scan is not None for scan in seen) and len(seen) < 20


def test_the_order_follows_the_keys_and_not_the_names(bench):
    module("A", ("b",), ("a",), lambda self: setattr(self.blackboard, "a", self.blackboard.b))
    module("B", ("time",), ("b",), lambda self: setattr(self.blackboard, "b", self.blackboard.time))
    peek("a")
    run = running(bench, 1)
    assert run.robot.a == run.robot.time


def test_reads_previous_closes_a_loop_a_tick_late(bench):
    def count(self):
        self.blackboard.a = self.blackboard.b + 1

    module("A", ("time",), ("a",), count, reads_previous=("b",))
    module(
        "B",
        ("a",),
        ("b",),
        lambda self: setattr(self.blackboard, "b", self.blackboard.a),
        setup=lambda self: setattr(self.blackboard, "b", 0),
    )
    peek("b")
    assert running(bench, 1).robot.b == 20


def test_a_module_hears_of_a_key_that_a_step_writes(bench):
    def step(self):
        self.blackboard.said = "hello"
        return self.stand("")

    log = module("Listener", ("said",), ("heard",))
    peek("heard", writes=("said",), step=step)
    running(bench, 4)
    assert len(log) == 1


def test_a_missing_writer_is_told_at_load_with_a_suggestion(bench):
    module("Mine", ("scna",), ("mine",))
    peek("mine")
    told = refusal(checked, bench)
    assert "m.yaml:2" in told and "'scna', which nothing writes; did you mean 'scan'?" in told


def test_a_key_that_this_robot_cannot_have_is_told_at_load(bench):
    module("Mine", ("scan",), ("mine",))
    peek("mine")
    blind = VACUUM.model_copy(update={"sensors": []})
    assert "'scan', which nothing writes on 'vacuum'" in refusal(checked, bench, "peek", blind)


def test_a_leaf_for_some_robots_needs_its_keys_on_those_robots_alone(bench, monkeypatch):
    monkeypatch.setitem(KEYS, "orphan", KEYS["scan"])
    peek("orphan", needs=("lidar",))
    assert "'orphan', which nothing writes" in refusal(checked, bench)
    blind = VACUUM.model_copy(update={"sensors": []})
    assert checked(bench, "{when: {has: lidar}, do: peek, else: {wait: 1 s}}", blind)


def test_a_module_whose_sensor_is_missing_is_told_at_load(bench):
    module("Mine", ("time",), ("mine",), needs=("sonar",))
    peek("mine")
    assert "'mine' writes, but that needs 'sonar'" in refusal(checked, bench)


@pytest.mark.parametrize("key", ["mine", "pose"])
def test_two_writers_are_told_at_load(bench, key):
    module("First", ("time",), ("mine",))
    module("Second", ("time",), (key,))
    peek("mine")
    assert f"both write '{key}'" in refusal(checked, bench)


def test_a_step_and_a_module_cannot_write_one_key(bench):
    module("Mine", ("time",), ("mine",))
    peek(writes=("mine",))
    assert "'peek' and the module 'mine'" in refusal(checked, bench)


def test_a_cycle_is_told_at_load(bench):
    module("Hen", ("egg",), ("hen",))
    module("Egg", ("hen",), ("egg",))
    peek("egg")
    told = refusal(checked, bench)
    assert "in a cycle" in told and "'hen'" in told and "'egg'" in told


@pytest.mark.parametrize(
    ("update", "cause"),
    [
        (lambda self: self.blackboard.pose, "Mine does not list 'pose' in its `reads`"),
        (lambda self: setattr(self.blackboard, "time", 0), "does not list 'time' in its `writes`"),
    ],
)
def test_a_module_can_use_only_the_keys_that_it_declares(bench, update, cause):
    module("Mine", ("time",), ("mine",), update)
    peek("mine")
    run = bench.simulation("{peek: }")
    status, reason = finish(run).outcome
    assert status == "error" and cause in reason and not any(run.simulator.command.velocity)


def test_a_module_that_cannot_be_set_up_leaves_nothing_on_the_blackboard(bench):
    module("Mine", ("time",), ("mine",), setup=lambda self: 1 / 0)
    peek("mine")
    before = set(Blackboard.storage)
    assert "cannot be set up: ZeroDivisionError" in refusal(bench.simulation, "{peek: }")
    assert set(Blackboard.storage) == before


def test_a_later_mission_starts_its_own_modules_in_the_same_run(bench):
    log = module("Mine", ("map", "pose"), ("mine",))
    peek("mine")
    run = running(bench, 1, "{wait: 9 s}")
    run.begin(bench.mission("{peek: }"))
    run.tick()
    assert len(log) == 1


def test_the_scan_the_map_and_the_costmap_are_public(bench):
    robot = running(bench, 4, "{wait: 9 s}").robot  # its back is 2.7 m from the far wall
    assert robot.map.is_free((-1.0, 0.0)) and not robot.map.is_occupied((-1.0, 0.0))
    assert not robot.map.is_free((90.0, 0.0)) and not robot.map.is_occupied((90.0, 0.0))
    assert set(robot.map.cells.ravel().tolist()) == {-1, 0, 100}
    assert robot.costmap.clearance_at((-1.0, 1.0)) == pytest.approx(0.15, abs=0.03)
    assert robot.scan_points[:, 0].min() == pytest.approx(-2.65, abs=0.12)
    snapshot = robot.costmap.snapshot()
    assert snapshot.is_passable((-1.0, 0.0)) and not snapshot.is_passable((-1.0, 1.1))


@pytest.mark.parametrize("key", ["map", "path", "dock", "request", "scan"])
def test_a_step_of_the_first_release_keeps_a_key_whose_name_trundle_now_uses(bench, key):
    def step(self):
        if not self.blackboard.exists(key):
            self.blackboard.set(key, 0)
        self.blackboard.set(key, self.blackboard.get(key) + 1)
        return self.fail("counted") if self.blackboard.get(key) == 5 else self.drive(-0.1)

    peek(writes=(key,), step=step)
    checked(bench)
    assert finish(bench.simulation("{peek: }")).outcome.reason == "peek: counted"


def test_a_trucks_run_holds_no_dirt_dock_or_rooms(bench):
    truck = load_profile("txt1")
    assert truck.battery.cleaning is None
    world = ROOM.replace("dock: {at: [0.05,", "start: {at: [1.5,")
    run = running(bench, 1, "go-to", profile=truck, world=world)
    held = {path.removeprefix(run.namespace.prefix) for path in Blackboard.storage}
    assert not held & {"dirt", "dirt_map", "dock", "rooms", "layout", "cleaning_job"}
    assert list(module_graph(run.tree, truck).modules) == list(run.modules.graph.modules)


@pytest.mark.slow
def test_the_command_prints_the_graph(trundle, tmp_path):
    said = trundle("show clean-home --modules --out graph.dot").stdout
    assert (
        said.index("localisation\n") < said.index("scan_mapping\n") < said.index("costmap_output")
    )
    assert '"module scan_mapping" -> "map"' in (tmp_path / "graph.dot").read_text()
    assert "dock_tracking" not in trundle("show circle --modules --robot txt1").stdout
