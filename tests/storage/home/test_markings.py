import pytest

from tests.storage.home.flat import NAMED, at_home, live, names
from tests.support import finish, refusal, tick_until
from trundle.perception.home.arranging import arranged
from trundle.perception.home.markings import markings_from_text
from trundle.perception.revisions import mark
from trundle.storage.home.folder import HomeFolder


def marked(text):
    return markings_from_text(text, "home.yaml")


def test_rooms_are_listed_for_renaming_and_comments_stay(bench, home):
    text = (home / "home.yaml").read_text()
    assert "# keep_out:" in text
    assert [seed.name for seed in marked(text).rooms] == ["room 1", "room 2"]


def test_rooms_are_merged_by_name_and_split_by_a_line(home):
    found = HomeFolder(home).memory().rooms
    total = sum(room.area for room in found.rooms)
    [merged] = arranged(found, marked(NAMED.replace("kitchen", "hall"))).rooms
    assert merged.area == pytest.approx(total, rel=0.01)
    split = arranged(
        found, marked("splits: [[[-1.5, 0], [-0.5, 0]]]\nrooms: [{name: nook, at: [-1, 0.5]}]")
    )
    assert len(split.rooms) == 3
    assert split.named("nook").area == pytest.approx(2.2, abs=0.3)
    assert split.room_at((-3, 0.5)) is split.room_at((-3, -0.5))
    assert all(split.room_at(room.centre) is room for room in split.rooms)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("rooms:\n  - {name: 'a,b', at: [0, 0]}", "home.yaml:2: name: a name cannot"),
        ("keepout: []", "Did you mean 'keep_out'"),
        ("format: 2", "a newer one may be needed"),
        ("zones:\n  - {name: a, circle: 1}\n  - {name: A, circle: 2}", ":3: a zone needs a name"),
        ("splits: [[[1, 1], [1, 1]]]", "the two points are the same"),
        ("keep_out: [{circle: 200}, {circle: 200}]", "longer than the limit"),
    ],
)
def test_mistakes_are_told(text, told):
    assert told in refusal(marked, text)


@pytest.mark.slow
def test_only_the_chosen_room_is_cleaned(bench, home):
    (home / "home.yaml").write_text(NAMED)
    record = live(bench, "clean-home", rooms="Kitchen")
    track, plan = record.truth.track, record.robot.costmap.snapshot()
    assert record.outcome.status == "success" and plan.coverage > 0.98
    assert 2.5 < plan.area(plan.owed) < 4.2
    assert track[track[:, 4] > 0, 1].min() > 1.9


@pytest.mark.slow
def test_a_zone_is_cleaned_round_a_keep_out_zone(bench, home):
    (home / "home.yaml").write_text(
        "zones: [{name: rug, at: [-1.1, 0], box: [1.2, 2]}]\n"
        "keep_out: [{at: [-1.1, 0.2], circle: 0.3}]"
    )
    record = live(bench, "clean-zone", zones="rug")
    assert record.outcome.status == "success" and record.truth.measures["docked"]
    assert record.truth.measures["rooms_visited"] == ["near"]
    assert 0.01 < record.truth.measures["fence_gap_m"] < 0.08


def test_clean_zone_needs_a_zone(bench, home):
    assert "no zones are marked" in refusal(at_home, bench, "clean-zone")
    assert live(bench, "{wait: 1}").outcome.status == "success"  # the folder was given up


def test_the_guard_stops_at_a_virtual_wall(bench, home):
    (home / "home.yaml").write_text("virtual_walls: [[[-1, -1], [-1, 1]]]")
    record = live(bench, "{sequence: [undock, {turn: 180 deg}, {move: 1.2 m}]}")
    assert record.outcome.status == "failure"
    assert 0 < record.truth.measures["fence_gap_m"] < 0.05


def test_inside_a_keep_out_zone_the_robot_waits(bench, home):
    (home / "home.yaml").write_text("keep_out: [{name: bowl, circle: 1}]")
    record = live(bench, "clean-home")
    assert "out of the keep-out zone 'bowl'" in record.outcome.reason
    assert record.truth.measures["distance_m"] == 0


def test_a_bad_edit_changes_nothing_in_a_run(bench, home, monkeypatch, caplog):
    monkeypatch.setattr("trundle.storage.home.store._LOOK_PERIOD", 0)
    (home / "home.yaml").write_text(NAMED)
    run = at_home(bench, "{wait: 5}")
    tick_until(run, lambda: run.robot.time > 4)
    (home / "home.yaml").write_text("rooms: [")
    assert set(names(finish(run))) == {"Hall", "kitchen"}
    assert "home.yaml:1" in caplog.text
    assert (home / "home.yaml").read_text() == "rooms: ["


def test_a_job_outlasts_its_room_being_renamed_and_a_halt(bench, home):
    run = bench.enter_context(at_home(bench, "clean-home", rooms="room 1"))
    tick_until(run, lambda: run.command.brush)
    before = run.robot.costmap.snapshot().owed
    mark(run.robot, marked(NAMED.replace("kitchen", "hall")))
    assert (run.robot.costmap.snapshot().owed == before).all()
    run.begin(bench.mission("{wait: 1}"))
    run.tick()
    assert run.robot.cleaning_job.unfinished == "room 1"
