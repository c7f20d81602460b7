"""Reading a run's recording, with any moment of it at hand."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Self

import numpy as np
from pydantic_core import from_json

from trundle.core.errors import InputError, Place, other_format
from trundle.storage.recording.cdr import nanoseconds
from trundle.storage.recording.mcap_file import ENTRY, Index, McapFile
from trundle.storage.recording.parts import NEWEST, older_part
from trundle.storage.recording.topics import FORMAT, INPUTS, RUN, SCENE, Topic

_NO_TICK = "holds no tick of a Trundle run"


class Recording:
    """An open run.mcap with its older parts. It may still be growing. Use it in a `with` block.

    `source` is the file, or the folder of a run.
    """

    def __init__(self, source: Path) -> None:
        self.path = source / NEWEST if source.is_dir() else source
        self._files: list[McapFile] = []
        self._open()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the files; nothing more can be read."""
        while self._files:
            self._files.pop().close()

    @property
    def span(self) -> tuple[float, float]:
        """The times of the first and the last tick, in seconds."""
        indexes = self._indexes[INPUTS.name]
        last_time, _ = ENTRY.unpack(indexes[-1].entries[-ENTRY.size :])
        return indexes[0].first_time / 1e9, last_time / 1e9

    def scene_at(self, time: float) -> dict[Topic, bytes]:
        """The newest message of each topic at `time` seconds, or at the first tick if later."""
        scene, until = {}, nanoseconds(max(time, self.span[0]))
        for topic in SCENE:
            indexes = self._indexes[topic.name]
            if found := bisect_right(indexes, until, key=lambda index: index.first_time):
                index = indexes[found - 1]
                entries = np.frombuffer(index.entries, "<u8").reshape(-1, 2)
                offset = int(entries[entries[:, 0] <= until][-1, 1])
                scene[topic] = index.file.message(topic, index.chunk, offset)
        return scene

    def messages(self, topics: Iterable[Topic]) -> Iterator[tuple[Topic, bytes]]:
        """The payloads of all messages on these topics, in the order in which they were written."""
        chunks = defaultdict(list)
        for topic in topics:
            for index in self._indexes[topic.name]:
                chunks[self._files.index(index.file), index.chunk].append((topic, index.entries))
        for (number, chunk), indexes in sorted(chunks.items()):
            places = [(at, topic) for topic, raw in indexes for _, at in ENTRY.iter_unpack(raw)]
            for offset, topic in sorted(places):
                yield topic, self._files[number].message(topic, chunk, offset)

    def catch_up(self) -> None:
        """Take in what has been added."""
        if self._files[-1].is_replaced:
            self.close()
            self._open()
        self._take(self._files[-1].new_indexes())

    def _open(self) -> None:
        self._indexes: dict[str, list[Index]] = defaultdict(list)
        try:
            self._files = [McapFile(self.path)]
            newest = list(self._files[0].new_indexes())
            part = self._part_of(newest)
            while self.path.name == NEWEST and older_part(self.path, part := part - 1).is_file():
                self._files.insert(0, McapFile(older_part(self.path, part)))
            parts = [*(list(file.new_indexes()) for file in self._files[:-1]), newest]
            self._take(parts[0])
            for indexes in parts[1:]:  # each opens with a chunk that repeats the scene
                self._take(index for index in indexes if index.chunk != indexes[0].chunk)
            if not self._indexes[INPUTS.name]:
                raise self._refusal(_NO_TICK)
        except InputError:
            self.close()
            raise

    def _part_of(self, indexes: list[Index]) -> int:
        """The number of the part that has these indexes. Raises unless its format can be read."""
        if (index := next((one for one in indexes if one.topic == RUN.name), None)) is None:
            raise self._refusal(_NO_TICK)
        about = from_json(index.file.message(RUN, index.chunk, ENTRY.unpack_from(index.entries)[1]))
        if about["format"] != FORMAT:
            raise self._refusal(other_format(about["format"], FORMAT))
        return int(about.get("part", 1))

    def _take(self, indexes: Iterable[Index]) -> None:
        for index in indexes:
            self._indexes[index.topic].append(index)

    def _refusal(self, cause: str) -> InputError:
        return InputError.at(Place(str(self.path)), cause)
