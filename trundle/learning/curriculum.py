"""Which levels to train on: the next one opens when the newest is mostly passed."""

from collections import deque

from trundle.learning.layouts import LEVELS

_ORDER = list(LEVELS)
_EPISODES, _PASS_MARK = 200, 0.7


class Curriculum:
    def __init__(self, stage: int = 0) -> None:
        self.stage = min(stage, len(_ORDER) - 1)
        self._results: deque[bool] = deque(maxlen=_EPISODES)

    @property
    def level(self) -> str:
        return _ORDER[self.stage]

    @property
    def mix(self) -> list[str]:
        """Levels to draw from, the harder ones more often."""
        return [
            name for rank, name in enumerate(_ORDER[: self.stage + 1]) for _ in range(2 * rank + 1)
        ]

    def note(self, level: str, arrived: bool) -> None:
        if level == self.level != _ORDER[-1]:
            self._results.append(arrived)
            if sum(self._results) >= _PASS_MARK * _EPISODES:
                self.stage += 1
                self._results.clear()
