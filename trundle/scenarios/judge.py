"""Holding a finding against the truth. Each module of `judges` has one subclass."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from trundle.core.packages import import_modules_of
from trundle.perception.beliefs import Beliefs
from trundle.perception.findings import Finding
from trundle.sim.referee import Referee


class Judge(ABC):
    """It is asked at the end of every simulated run whose beliefs hold a finding of its `kind`."""

    kind: ClassVar[type[Finding]]

    @abstractmethod
    def measures(self, beliefs: Beliefs, referee: Referee) -> dict[str, Any]:
        """More keys for the report's `truth`."""


def judged(beliefs: Beliefs, referee: Referee) -> dict[str, Any]:
    if beliefs.findings:
        import_modules_of("trundle.scenarios.judges")
    kinds: list[type[Judge]] = Judge.__subclasses__()
    judges = [own() for own in kinds if own.kind in beliefs.findings]
    return {k: v for judge in judges for k, v in judge.measures(beliefs, referee).items()}
