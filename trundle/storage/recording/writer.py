"""An MCAP file that is whole at every moment, however the process ends."""

import logging
import os
import shutil
import threading
from collections.abc import Iterable
from pathlib import Path

from trundle.core.errors import InputError, Place
from trundle.storage.recording.cdr import nanoseconds
from trundle.storage.recording.encoding import Batch, Encoder
from trundle.storage.recording.records import PROVISIONAL_END, is_unfinished
from trundle.storage.recording.topics import Topic

_SAVING_PERIOD = 0.5  # seconds of wall time
CHUNK_BYTES = 1_000_000  # uncompressed; a new chunk begins beyond this
_SPARE_BYTES = 50_000_000  # left free on the disk: the run's other files need room too


class RecordingWriter:
    """The writer of run.mcap. A thread compresses and saves, so a slow card holds up no tick."""

    def __init__(self, path: Path) -> None:
        self._path, self._file, self._encoder = path, _create(path), Encoder()
        self._batches, self._lock = [Batch(self._encoder.channels)], threading.Lock()
        self._position, self._has_failed = 0, False
        self._append(self._encoder.start)
        self._is_over = threading.Event()
        self._saver = threading.Thread(target=self._keep_saving, daemon=True)
        self._saver.start()

    def write(self, time: float, messages: Iterable[tuple[Topic, bytes]]) -> None:
        """Queue one tick's messages for saving, at a time in seconds."""
        with self._lock:
            if len(self._batches[-1].content) > CHUNK_BYTES:
                self._batches.append(Batch(self._encoder.channels))
            self._batches[-1].add(nanoseconds(time), messages)

    def close(self) -> None:
        """Save what is queued, write the summary, and close the file."""
        self._is_over.set()
        self._saver.join()
        self._save()
        self._append(self._encoder.end(self._position), ending=b"")
        os.close(self._file)

    def _keep_saving(self) -> None:
        while not self._is_over.wait(_SAVING_PERIOD):
            self._save()

    def _save(self) -> None:
        with self._lock:
            batches, self._batches = self._batches, [Batch(self._encoder.channels)]
        for batch in batches:
            if batch.content and not self._has_failed:
                self._append(self._encoder.chunk(batch, self._position))

    def _append(self, content: bytes, ending: bytes = PROVISIONAL_END) -> None:
        if self._has_failed:
            return
        try:
            if shutil.disk_usage(self._path.parent).free < _SPARE_BYTES + len(content):
                raise OSError(0, "the disk is nearly full")
            os.pwrite(self._file, content + ending, self._position)
            self._position += len(content)
        except OSError as error:
            self._has_failed = True
            notice = f"{self._path}: recording stops here, and the run goes on: {error.strerror}"
            logging.getLogger(__name__).warning(notice)


def _create(path: Path) -> int:
    try:
        if is_unfinished(path):  # a service that restarts must not wipe out why it died
            path.replace(path.with_suffix(".unfinished.mcap"))
        path.unlink(missing_ok=True)
        return os.open(path, os.O_WRONLY | os.O_CREAT, 0o666)
    except OSError as error:
        raise InputError.at(Place(str(path)), f"cannot be written: {error.strerror}") from None
