"""A folder for a command's results, in which only what Trundle wrote there is ever replaced."""

import fcntl
import fnmatch
import hashlib
import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from trundle.core.errors import InputError, Place
from trundle.core.formats.files import NOT_OURS, is_signed, make_folder
from trundle.core.formats.views import inputs_so_far, real

EARLIER = "earlier"  # the subfolder for an earlier run's files that a new one does not make again

_LEDGER, _DRAFTS = ".trundle-results", ".trundle-drafts"
_OF_A_RUN, _LASTING = "run", "lasting"


class Results(NamedTuple):
    """The `names` of the files that a command writes, and how Trundle's own are known.

    The last name is that of the file which is written last. If its start holds the regular
    expression `signature`, it vouches for the others in a folder that has no ledger, unless they
    are more than `slack` seconds newer.
    """

    names: Sequence[str]
    signature: bytes
    slack: float = 2.0
    is_lasting: bool = False  # as a policy is: it stays when a run takes the folder
    carried_on: Collection[str] = ()  # inputs that may be made again; the old one is set aside
    # Files that are written in place and so have no checksum: signatures, by pattern of name.
    growing: Mapping[str, bytes] = MappingProxyType({})

    @property
    def kind(self) -> str:
        """The word under which the ledger lists them."""
        return _LASTING if self.is_lasting else _OF_A_RUN


class ResultsFolder(ExitStack):
    """A folder that is locked for one command, until this is closed or the process ends.

    A hidden ledger lists the checksum of each file that Trundle has written there. Raises
    `InputError` if the results would replace any other file, or one of the `inputs`. `relatives`
    are the results of other commands that may have used the folder.
    """

    def __init__(
        self,
        path: Path,
        results: Results,
        relatives: Collection[Results] = (),
        inputs: Collection[Path] | None = None,
    ) -> None:
        super().__init__()
        self.path, self._results = path, results
        self._inputs = inputs_so_far() if inputs is None else inputs
        make_folder(path)
        with ExitStack() as undoing, _told_at(path):
            self._ledger = undoing.enter_context((path / _LEDGER).open("a+", errors="replace"))
            try:
                fcntl.flock(self._ledger, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                cause = "is in use by another run; give --out another folder"
                raise InputError.at(Place(str(path)), cause) from None
            self._ledger.seek(0)
            rows = (line.rstrip("\n").split(" ", 2) for line in self._ledger)
            self._written = {(row[2], row[1]): row[0] for row in rows if len(row) == 3}
            for earlier in (results, *relatives):
                self._adopt(earlier)
            self._check()
            self.push(undoing.pop_all())

    def clear(self) -> None:
        """Take an earlier run's files away, so that the folder does not mix two runs.

        Those that this command makes again are deleted, and the others go to `earlier`. Any that
        are its inputs stay.
        """
        with _told_at(self.path):
            made_again = self._there_of(self._results.names)[::-1]  # the report goes first
            listed = [name for (name, _), kind in self._written.items() if kind == _OF_A_RUN]
            for name in dict.fromkeys(made_again + listed + self._there_of(self._results.growing)):
                if "/" not in name and self._is_ours(name) and not self._is_input(name):
                    if name in made_again:
                        (self.path / name).unlink()
                    else:
                        self._set_aside(name)
            self._drop_stale_rows()

    @contextmanager
    def writing(self) -> Iterator[Path]:
        """An empty folder to write into. When the block ends its files go to their places.

        The last of the results' names goes last, so if that file is new, so is everything else.
        """
        drafts, last = self.path / _DRAFTS, self._results.names[-1]
        shutil.rmtree(drafts, ignore_errors=True)
        make_folder(drafts)
        try:
            yield drafts
            names = sorted((draft.name for draft in drafts.iterdir()), key=last.__eq__)
            spared = [name for name in names if self._is_foreign(name)]
            with _told_at(self.path):
                for name in (name for name in names if name not in spared):
                    if self._is_input(name) and (self.path / name).exists():
                        self._set_aside(name)
                    self._note(name, drafts / name, self._results.kind)
                    (drafts / name).replace(self.path / name)
            if spared:
                raise InputError.at(Place(str(self.path / spared[0])), f"{NOT_OURS}; it is kept")
        finally:
            shutil.rmtree(drafts, ignore_errors=True)

    def _check(self) -> None:
        for name in self._there_of(self._results.names):
            place = Place(str(self.path / name))
            if self._is_input(name) and name not in self._results.carried_on:
                cause = "is an input, and the results would replace it; give --out another folder"
                raise InputError.at(place, cause)
            if self._is_foreign(name):
                raise InputError.at(place, f"{NOT_OURS}; move it, or give --out another folder")

    def _adopt(self, results: Results) -> None:
        """Enter the files of a folder that was copied, or written before there were ledgers."""
        last = self.path / results.names[-1]
        is_unlisted = not any(name in results.names for name, _ in self._written)
        is_unlisted = is_unlisted or self._is_foreign(last.name)
        if is_unlisted and is_signed(last, results.signature):
            until = last.stat().st_mtime + results.slack
            for name in self._there_of(results.names):
                path, is_growing = self.path / name, self._signature_of(name)
                if not is_growing and path.is_file() and path.lstat().st_mtime <= until:
                    self._note(name, path, results.kind)

    def _set_aside(self, name: str) -> None:
        make_folder(self.path / EARLIER)
        target = f"{EARLIER}/{name}"
        while self._is_foreign(target):
            target += "~"
        self._note(target, self.path / name, _OF_A_RUN)
        (self.path / name).replace(self.path / target)

    def _there_of(self, patterns: Iterable[str]) -> list[str]:
        """The names in the folder that fit these patterns, in the patterns' order."""
        there = sorted(path.name for path in self.path.iterdir())
        return [name for pattern in patterns for name in fnmatch.filter(there, pattern)]

    def _signature_of(self, name: str) -> bytes | None:
        growing = self._results.growing
        return next(
            (growing[pattern] for pattern in growing if fnmatch.fnmatch(name, pattern)), None
        )

    def _is_input(self, name: str) -> bool:
        return real(self.path / name) in self._inputs

    def _is_ours(self, name: str) -> bool:
        path = self.path / name
        if signature := self._signature_of(name):
            return is_signed(path, signature)
        return path.is_file() and (name, _checksum(path)) in self._written

    def _is_foreign(self, name: str) -> bool:
        return os.path.lexists(self.path / name) and not self._is_ours(name)

    def _note(self, name: str, content: Path, kind: str) -> None:
        """Enter a file before it takes its place, so that a kill between the two loses nothing."""
        self._written[name, checksum := _checksum(content)] = kind
        self._ledger.write(f"{kind} {checksum} {name}\n")
        self._ledger.flush()
        os.fsync(self._ledger.fileno())

    def _drop_stale_rows(self) -> None:
        kept = {name: kind for (name, _), kind in self._written.items() if self._is_ours(name)}
        self._written = {}
        self._ledger.truncate(0)
        for name, kind in kept.items():
            self._note(name, self.path / name, kind)


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


@contextmanager
def _told_at(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        place = Place(str(error.filename or folder))
        raise InputError.at(place, f"cannot be written: {error.strerror}") from None
