"""Lets pytest collect scenario files. It loads in every pytest run, so it imports little."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from trundle.core.errors import InputError
from trundle.core.formats.excerpts import with_excerpts
from trundle.core.formats.kinds import is_plainly_a_scenario

if TYPE_CHECKING:
    from trundle.scenarios.playing import Case


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.File | None:
    """The pytest hook that collects a YAML file if it is a scenario."""
    if file_path.suffix in (".yaml", ".yml") and is_plainly_a_scenario(file_path):
        return ScenarioFile.from_parent(parent, path=file_path)
    return None


class ScenarioFile(pytest.File):
    """A scenario file as a pytest collector, with one item for each seed."""

    def collect(self) -> Iterator[pytest.Item]:
        from trundle.scenarios.suite import find_cases

        out = Path("out", *(part for part in Path(self.nodeid).parent.parts if part.strip("./")))
        try:
            cases = find_cases([Path(os.path.relpath(self.path))], out)
        except InputError as error:
            raise self.CollectError(with_excerpts(error)) from None
        for case in cases:
            yield ScenarioItem.from_parent(self, name=f"seed-{case.seed}", case=case)


class ScenarioItem(pytest.Item):
    """One seed of a scenario as a pytest test."""

    def __init__(self, *, case: "Case", **arguments: Any) -> None:
        super().__init__(**arguments)
        self.case = case

    def runtest(self) -> None:
        from trundle.scenarios.playing import play

        if (verdict := play(self.case)).unmet:
            pytest.fail(verdict.explain(), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"{self.case.name} [seed {self.case.seed}]"
