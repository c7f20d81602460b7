"""The station's changes to home.yaml, and orders to clean."""

import errno
import json
import os
from types import SimpleNamespace

import pytest

import trundle
from tests.support import VACUUM
from trundle.station.commander import Commander
from trundle.station.controls import CONTROLS
from trundle.station.errands import errand
from trundle.station.marker import Marker
from trundle.station.orders import ORDERS, Refusal, Settings, read_message
from trundle.station.tickets import Ticket
from trundle.storage.recording.topics import HOME, ROOMS

WALL = {"key": "virtual_walls", "start": [-3, 0], "end": [-3, 1]}


@pytest.fixture
def run(home, bench):
    idle, world = errand("stand-by", VACUUM), bench.folder / "two.yaml"
    return bench.enter_context(trundle.start(idle, world=world, home=home.parent))


@pytest.fixture
def marker(run):
    return Marker(run)


def change(marker, kind, **fields):
    marker.change(read_message({"type": kind, **fields}, CONTROLS))


def test_rooms_are_shown_just_as_the_robot_would_record_them(marker, run, bench):
    recorded = {}
    run.log_to(bench.folder / "out").listeners.append(recorded.update)
    run.tick()
    marker.look()
    assert marker.scene == {topic: recorded[topic] for topic in (HOME, ROOMS)}


def test_edits_made_elsewhere_are_kept_and_an_item_is_known_by_its_content(marker, home):
    change(marker, "line", **WALL)
    (drawn,) = json.loads(marker.scene[HOME])["virtual_walls"]
    theirs = "virtual_walls:\n  - [[1, 1], [2, 2]]  # mine\n"
    home.write_text(home.read_text().replace("virtual_walls:\n", theirs))
    with pytest.raises(Refusal, match="edited since"):
        change(marker, "undo")
    change(marker, "remove", key="virtual_walls", item=drawn)
    assert home.read_text().endswith(theirs)


def test_undo_gives_back_the_very_bytes_through_a_link_and_with_windows_line_ends(marker, home):
    (linked := home.with_name("linked.yaml")).write_bytes(
        before := home.read_bytes().replace(b"\n", b"\r\n")
    )
    home.unlink()
    home.symlink_to(linked)
    change(marker, "merge", room="room 2", into="room 1")
    assert marker.status()["home"] == {"mistake": None, "merged": ["room 1"], "can_undo": True}
    assert linked.read_bytes() == before.replace(b"room 2", b"room 1")
    change(marker, "undo")
    assert linked.read_bytes() == before


def test_a_file_with_a_mistake_is_told_by_line_and_left_alone(marker, home):
    home.write_text(text := "home: h\nzone: []\n")
    with pytest.raises(Refusal, match=r"home\.yaml:2: unknown key 'zone'"):
        change(marker, "line", **WALL)
    assert home.read_text() == text
    assert "home.yaml:2" in marker.status()["home"]["mistake"]
    home.write_text("home: h\n")
    marker.look()
    assert marker.status()["home"]["mistake"] is None


def disk_is_full(_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.mark.parametrize(
    ("call", "fault", "words"),
    [("fsync", disk_is_full, "No space left"), ("access", lambda *_: False, "is read-only")],
)
def test_a_file_that_cannot_be_written_stays_whole(marker, home, monkeypatch, call, fault, words):
    before = {path: path.read_bytes() for path in home.parent.iterdir()}
    with monkeypatch.context() as patch:
        patch.setattr(os, call, fault)
        with pytest.raises(Refusal, match=f"Nothing is changed: .*{words}"):
            change(marker, "line", **WALL)
    assert {path: path.read_bytes() for path in home.parent.iterdir()} == before
    assert not marker.status()["home"]["can_undo"]


def test_a_run_with_no_home_says_how_to_have_one():
    with pytest.raises(Refusal, match="start it with --home DIR"):
        change(Marker(), "line", **WALL)


def test_an_order_to_clean_knows_the_newest_names_and_refuses_others(marker, run, home):
    commander, replies = Commander(run, lambda: run.mission), []

    def clean(**fields):
        order = read_message({"type": "CLEAN_ORDER", **fields}, ORDERS)
        commander.queue(Ticket(order, SimpleNamespace(reply=replies.append), Settings()))
        commander.attend()
        return replies[-1].get("message")

    change(marker, "rename", room="room 1", name="$den: [1]")
    change(marker, "box", key="zones", name="rug", at=[-1, 0], size=[1, 1])
    assert clean(zones=["rug"]) is None
    assert "Did you mean 'room 2'" in clean(rooms=["rom 2"])
    assert "not both" in clean(rooms=["room 2"], zones=["rug"])
    assert (run.mission.name, commander.mode) == ("clean-zone", "AUTO")
    assert clean(rooms=["$den: [1]"]) is None
    while not run.robot.cleaning_job.unfinished:
        assert run.tick() is None
    assert run.robot.cleaning_job.scope.name == "$den: [1]"
    change(marker, "rename", room="room 2", name="hall")
    home.write_text("home: h\nkeep_out: 3\n")
    assert "home.yaml:2: keep_out: expected a list" in clean()
