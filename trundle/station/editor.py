"""Editing a mission's files from the page, which reaches nothing outside the mission's folder."""

import itertools
import threading
from collections.abc import Mapping
from pathlib import Path

from trundle.core.errors import InputError
from trundle.core.formats.files import MAX_TEXT_BYTES, make_folder, read_text, write_file
from trundle.core.formats.views import FileView, real
from trundle.hardware.profile import Profile
from trundle.station.orders import Refusal
from trundle.trees.mission import Mission, load_mission
from trundle.trees.mission_file import MISSIONS, SUBTREES


class Editor:
    """The page's access to the files that a mission is built from, if they lie in its folder.

    A shipped mission is saved as a copy in `spare_folder`; the copy is the mission from then on.
    """

    def __init__(
        self, mission: str, settings: Mapping[str, str], profile: Profile, spare_folder: Path
    ) -> None:
        self._settings, self._profile = settings, profile
        self._lock = threading.Lock()
        with FileView({}).applied() as view:
            loaded = load_mission(mission, settings, profile)
        self._known = view.opened  # whoever typed the command has chosen these, wherever they are
        self._folder = spare_folder if _is_shipped(loaded.file.path) else loaded.file.path.parent
        self._choices = {path.name: path for path in [loaded.file.path] if not _is_shipped(path)}
        self._adopt(loaded)

    def status(self) -> dict[str, object]:
        """The current mission, those on offer, and the editable files, for the status message."""
        return {
            "mission": self._name_of(self._path),
            "missions": [*self._choices, *MISSIONS.names()],
            "files": list(self._files),
        }

    def load(self) -> Mission:
        """Load the current mission afresh from its files."""
        with self._lock:
            return self._adopt(self._load(self._path, {}, self._settings))

    def choose(self, name: str) -> None:
        """Switch to another mission: a shipped one, or a file in the folder."""
        with self._lock:
            path = MISSIONS.find(name) if name in MISSIONS.names() else self._folder / name
            if name != self._name_of(self._path):
                self._adopt(self._load(path, {}, {}))
                self._settings = {}

    def read(self, name: str) -> str:
        """The text of one of the mission's files. Any other name raises a Refusal."""
        return read_text(self._find(name))

    def check(self, name: str, text: str) -> list[dict[str, object]]:
        """The mistakes that `trundle check` would find if the file were saved with this text."""
        with self._lock:
            path = self._find(name)
            target = self._place_for(path)
            try:
                main = target if path == self._path else self._path
                self._load(main, {str(target): text}, self._settings)
            except InputError as error:
                return [
                    {
                        "file": name if real(source) == real(target) else Path(source).name,
                        "line": mistake.place.line,
                        "cause": mistake.cause,
                    }
                    for mistake in error.mistakes
                    for source in [mistake.place.source]
                ]
            return []

    def save(self, name: str, text: str, opened_as: str) -> str:
        """Save a file, even with mistakes in it, and return its name, which is new for a copy.

        `opened_as` is its text when it was opened. A file that has changed since is refused.
        """
        if len(content := text.encode(errors="replace")) > MAX_TEXT_BYTES:
            raise Refusal(f"a file may have {MAX_TEXT_BYTES:,} bytes at most")
        with self._lock:
            path = self._find(name)
            if read_text(path) not in (opened_as, text):
                raise Refusal(f"{name} has changed on disk; copy your text, and open it again")
            make_folder((target := self._place_for(path)).parent)
            write_file(real(target), content)
            if target != path:
                self._path, self._files = target, {target.name: target}
                self._choices[target.name] = target
            return self._name_of(target)

    def _load(self, path: Path, drafts: Mapping[str, str], settings: Mapping[str, str]) -> Mission:
        with FileView(drafts, within=[self._folder, *_shipped_folders(), *self._known]).applied():
            return load_mission(path, settings, self._profile)

    def _adopt(self, mission: Mission) -> Mission:
        self._path, folder = mission.file.path, real(self._folder)
        paths = [Path(source) for source in mission.sources]
        own = [
            path for path in paths if real(path).is_relative_to(folder) and not _is_shipped(path)
        ]
        self._files = {self._name_of(path): path for path in [self._path, *own]}
        return mission

    def _find(self, name: str) -> Path:
        if name not in self._files:
            raise Refusal(f"'{name[:80]}' is not one of the mission's own files")
        return self._files[name]

    def _name_of(self, path: Path) -> str:
        if _is_shipped(path):
            return path.stem
        is_within = real(path).is_relative_to(folder := real(self._folder))
        return str(real(path).relative_to(folder)) if is_within else path.name

    def _place_for(self, path: Path) -> Path:
        if not _is_shipped(path):
            return path
        names = (f"my-{path.stem}{f'-{n}' if n > 1 else ''}.yaml" for n in itertools.count(1))
        return next(self._folder / name for name in names if not (self._folder / name).exists())


def _is_shipped(path: Path) -> bool:
    return real(path).parent in map(real, _shipped_folders())


def _shipped_folders() -> list[Path]:
    return [*MISSIONS.folders, *SUBTREES.folders]
