"""MCAP files that are whole at every moment, however the process ends."""

import logging
import os
import shutil
import threading
from collections import deque
from collections.abc import Iterable
from pathlib import Path

from trundle.core.errors import InputError, Place
from trundle.storage.recording.cdr import nanoseconds
from trundle.storage.recording.encoding import Batch, Encoder
from trundle.storage.recording.parts import PARTS_IN_A_CAP, older_part
from trundle.storage.recording.records import PROVISIONAL_END
from trundle.storage.recording.topics import Topic

_SAVING_PERIOD = 0.5  # seconds of wall time
CHUNK_BYTES = 1_000_000  # uncompressed; a new chunk begins beyond this
_SPARE_BYTES = 50_000_000  # left free on the disk: the run's other files need room too

Messages = Iterable[tuple[Topic, bytes]]


class RecordingWriter:
    """The writer of run.mcap. A thread compresses and saves, so a slow card holds up no tick.

    The oldest parts are deleted to keep all of them together under `cap` bytes.
    """

    def __init__(self, path: Path, cap: float) -> None:
        self._path, self._cap, self._has_failed = path, cap, False
        self._lock, self._is_over = threading.Lock(), threading.Event()
        self.part, self._older = 1, deque[tuple[Path, int]]()  # with their sizes
        self._encoder = self._saving = Encoder()  # of the part being filled, and of that on disk
        self._batches = [(self._encoder, Batch(self._encoder.channels))]
        try:
            self._open()
        except OSError as error:
            raise InputError.at(Place(str(path)), f"cannot be written: {error.strerror}") from None
        self._saver = threading.Thread(target=self._keep_saving, daemon=True)
        self._saver.start()

    @property
    def is_full(self) -> bool:
        """Whether it is time for `begin_part`."""
        return self._position > self._cap / PARTS_IN_A_CAP and self._saving is self._encoder

    def write(self, time: float, messages: Messages) -> None:
        """Queue one tick's messages for saving, at a time in seconds."""
        with self._lock:
            if len(self._batches[-1][1].content) > CHUNK_BYTES:
                self._begin_batch()
            self._batches[-1][1].add(nanoseconds(time), messages)

    def begin_part(self, time: float, opening: Messages) -> None:
        """Go on in a new file, whose first chunk holds the `opening` messages and no others."""
        with self._lock:
            self._encoder, self.part = Encoder(), self.part + 1
            self._begin_batch().add(nanoseconds(time), opening)
            self._begin_batch()

    def close(self) -> None:
        """Save what is queued, write the summary, and close the file."""
        self._is_over.set()
        self._saver.join()
        self._save(is_last=True)
        os.close(self._file)

    def _begin_batch(self) -> Batch:
        self._batches.append((self._encoder, batch := Batch(self._encoder.channels)))
        return batch

    def _keep_saving(self) -> None:
        while not self._is_over.wait(_SAVING_PERIOD):
            self._save()

    def _save(self, is_last: bool = False) -> None:
        with self._lock:
            batches, self._batches = self._batches, []
            self._begin_batch()
        if self._has_failed:
            return
        try:
            for encoder, batch in batches:
                if encoder is not self._saving:
                    self._rotate(encoder)
                if batch.content:
                    self._append(encoder.chunk(batch, self._position))
            if is_last:
                self._append(self._saving.end(self._position), ending=b"")
        except OSError as error:
            self._has_failed = True
            notice = f"{self._path}: recording stops here, and the run goes on: {error.strerror}"
            logging.getLogger(__name__).warning(notice)

    def _open(self) -> None:
        self._file = os.open(self._path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
        self._position = os.pwrite(self._file, self._saving.start + PROVISIONAL_END, 0)
        self._position -= len(PROVISIONAL_END)

    def _rotate(self, encoder: Encoder) -> None:
        self._append(self._saving.end(self._position), ending=b"")
        finished, older = self._file, older_part(self._path, self.part - 1)
        self._path.replace(older)
        self._older.append((older, self._position))
        self._open()
        self._saving = encoder
        os.close(finished)

    def _append(self, content: bytes, ending: bytes = PROVISIONAL_END) -> None:
        needed = self._position + len(content + ending)
        while self._older and needed + sum(size for _, size in self._older) > self._cap:
            self._older.popleft()[0].unlink(missing_ok=True)
        if shutil.disk_usage(self._path.parent).free < _SPARE_BYTES + len(content):
            raise OSError(0, "the disk is nearly full")
        os.pwrite(self._file, content + ending, self._position)
        self._position += len(content)
