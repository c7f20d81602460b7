"""Marking the home from the page. Every change goes through home.yaml, which the robot rereads."""

import os
from collections import deque
from typing import NamedTuple

from trundle.core.errors import InputError
from trundle.core.formats.files import MAX_TEXT_BYTES, is_file, read_bytes, write_file
from trundle.core.formats.views import real
from trundle.perception.home.arranging import arranged
from trundle.perception.rooms.room_map import RoomMap
from trundle.station import controls
from trundle.station.feed import Scene
from trundle.station.orders import Refusal
from trundle.storage.home.editing import Draft, Unfit, parts_of
from trundle.storage.home.folder import HomeFolder
from trundle.storage.recording.maps import rooms_layer
from trundle.storage.recording.topics import HOME, ROOMS, as_json
from trundle.storage.reports.recorded_run import RecordedRun

_MOST_UNDOS = 50


class _Change(NamedTuple):
    """The text of home.yaml before and after one change, kept for undo."""

    before: str
    after: str


class Marker:
    """The page's editor of home.yaml, with undo.

    `scene` shows the home as the file has it now, which a paused or finished run cannot report.
    `look` and `change` are slow, and must be called from one thread only.
    """

    def __init__(self, run: RecordedRun | None = None) -> None:
        self.run = run
        self.scene: Scene = {}
        self._changes: deque[_Change] = deque(maxlen=_MOST_UNDOS)
        self._seen: object = None
        self._merged: list[str] = []
        self._mistake: str | None = None

    def status(self) -> dict[str, object]:
        """For the status message: the file's mistake, the merged rooms, and whether undo works."""
        home = {"mistake": self._mistake, "merged": self._merged, "can_undo": bool(self._changes)}
        return {"home": home if self._folder else None}

    def look(self) -> None:
        """Bring `scene` up to date. While the file has a mistake, the robot's own view shows."""
        if (folder := self._folder) is None:
            return
        try:
            text, found = folder.markings_text(), self._found
            if (text, found) == self._seen:
                return
            self._seen = text, found
            markings = Draft(text, str(folder.markings_file), found).markings
        except InputError as error:
            self.scene, self._mistake, self._seen = {}, str(error), None
            return
        scene, names = {HOME: as_json(markings.model_dump())}, []
        if found:
            scene[ROOMS] = as_json(rooms_layer(rooms := arranged(found, markings)))
            names = [rooms.room_at(part.centre).name for part in parts_of(found, markings).rooms]
        self._merged = sorted({name for name in names if names.count(name) > 1})
        self.scene, self._mistake = scene, None

    def change(self, message: controls.Mark) -> None:
        """Apply one change, or an undo, to home.yaml. Raises a Refusal if it cannot be made."""
        if (folder := self._folder) is None:
            raise Refusal("this run has no home to mark; start it with --home DIR")
        try:
            before = folder.markings_text()
            if isinstance(message, controls.Undo):
                self._undo(folder, before)
            else:
                _apply(message, draft := Draft(before, str(folder.markings_file), self._found))
                _save(folder, before, draft.text)
                self._changes.append(_Change(before, draft.text))
        except (Unfit, InputError) as error:
            raise Refusal(f"Nothing is changed: {error}") from None
        finally:
            self.look()

    def _undo(self, folder: HomeFolder, text: str) -> None:
        if not self._changes:
            raise Unfit("there is nothing to undo")
        if text != self._changes[-1].after:
            self._changes.clear()
            raise Unfit("home.yaml has been edited since, and undoing would lose that")
        earlier = self._changes[-1].before
        _save(folder, text, earlier)
        self._changes.pop()

    @property
    def _folder(self) -> HomeFolder | None:
        return home_store.folder if (home_store := self.run and self.run.home_store) else None

    @property
    def _found(self) -> RoomMap | None:
        rooms = self.run.robot.layout.room_map if self.run and "layout" in self.run.robot else None
        return (rooms.found or rooms) if rooms else None


def _apply(message: controls.Mark, draft: Draft) -> None:
    match message:
        case controls.RenameRoom():
            draft.rename(message.room, message.name)
        case controls.MergeRooms():
            draft.merge(message.room, message.into)
        case controls.SeparateRooms():
            draft.separate(message.room)
        case controls.AddLine(key="splits"):
            draft.split(message.start, message.end)
        case controls.AddLine():
            draft.add_wall(message.start, message.end)
        case controls.AddBox():
            draft.add_box(message.key, message.name, message.at, message.size, message.degrees)
        case controls.RemoveMarking():
            draft.remove(message.key, message.item)


def _save(folder: HomeFolder, before: str, text: str) -> None:
    path = real(folder.markings_file)
    if is_file(path):
        if not os.access(path, os.W_OK):  # replacing it would work, but somebody has said no
            raise Unfit(f"{folder.markings_file} is read-only")
        if b"\r\n" in read_bytes(path, MAX_TEXT_BYTES):
            text = text.replace("\n", "\r\n")
    if folder.markings_text() != before:
        raise Unfit("home.yaml has just been edited elsewhere; try again")
    write_file(path, text)
