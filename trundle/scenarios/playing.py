"""Playing one scenario on one seed, and checking the run against its expectations."""

import math
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from trundle.core.formats.views import gathering_inputs
from trundle.scenarios.earlier_runs import Past
from trundle.scenarios.events import EVENTS, Event, Ticks
from trundle.scenarios.expectations import Unmet
from trundle.scenarios.loading import Scenario, open_scenario
from trundle.scenarios.simulation import Simulation
from trundle.scenarios.stand_ins import Cast
from trundle.scenarios.trace import Trace
from trundle.sim.loading import load_world
from trundle.storage.recording.parts import NEWEST
from trundle.storage.reports.folders import folder_for_run
from trundle.storage.reports.outputs import report_of, write_outputs
from trundle.trees.run import Outcome


@dataclass(frozen=True)
class Case:
    """One seed of one scenario. Its files go to `out` if it fails, or always with `keep`."""

    path: Path
    name: str
    seed: int
    out: Path
    plugins: tuple[Path, ...] = ()
    keep: bool = False

    @property
    def command(self) -> str:
        """The shell command that plays this case again."""
        plugins = [word for plugin in self.plugins for word in ("--plugin", str(plugin))]
        return shlex.join(["trundle", "test", str(self.path), "--seed", str(self.seed), *plugins])


@dataclass(frozen=True)
class Verdict:
    """The result of a case: the run's report, and the expectations that were not met, if any."""

    case: Case
    unmet: list[Unmet]
    report: dict[str, Any]

    def explain(self) -> str:
        """A failure as text: each unmet expectation, the picture's path, and how to repeat it."""
        lines = [
            f"{what}: expected {expected}, got {actual}" for what, expected, actual in self.unmet
        ]
        return "\n".join(
            [*lines, f"picture: {self.case.out / 'run.png'}", f"repeat:  {self.case.command}"]
        )


@gathering_inputs()
def play(case: Case) -> Verdict:
    """Simulate a case, after its scenario's earlier runs, and check its expectations."""
    with open_scenario(case.path, case.plugins) as scenario, TemporaryDirectory() as scratch:
        past = Past(scenario, case.seed, Path(scratch) / "home")
        performance = _Performance(scenario, case.seed)
        past.hand_over(performance)
        performance.recording_cap = math.inf  # in one file, since the scenario has a limit
        if case.out.is_dir():  # an earlier verdict's files
            with folder_for_run(case.out, performance.inputs, performance.robot, NEWEST) as results:
                results.clear()
        recording = performance.log_to(Path(scratch)).path
        record = performance.complete()
        report = report_of(record)
        started = [name for _, name in performance.trace.starts]
        unmet = [
            *past.unmet,
            *scenario.written.expect.unmet(report, started),
            *performance.unmet_events(),
        ]
        if unmet or case.keep:
            write_outputs(record, case.out, recording)
    return Verdict(case, unmet, report)


class _Performance(Simulation):
    """A simulation with a scenario's events, stand-ins and time limit."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        written, profile = scenario.written, scenario.profile
        mission = replace(scenario.mission, stand_ins=Cast(written.stand_ins))
        world = load_world(scenario.world, profile.body.radius, seed)
        super().__init__(mission, profile, world, seed, written.battery, written.emulated)
        self.week_begun_at = written.clock
        self.trace, self._limit = Trace(self), written.limit
        rng = self.simulator.rng
        self._events = [
            EVENTS[entry.effect](entry, self, rng(f"event {number}"))
            for number, entry in enumerate(written.events)
        ]
        self._scripts = [self._script(event) for event in self._events]

    def tick(self) -> Outcome | None:
        for script in self._scripts:
            next(script, None)
        if self.simulator.time >= self._limit:
            self.cancel(f"still running at the scenario's limit of {self._limit:g} s")
        super().tick()
        self.trace.note_tick()
        return self.outcome

    def unmet_events(self) -> Iterator[Unmet]:
        """The events that never happened, and the deadlines under `then` that were missed."""
        for number, event in enumerate(self._events, start=1):
            label = f"event {number} ({event.entry.effect})"
            if event.happened_at is None:
                yield Unmet(label, "it to happen", "a run that ended before it could")
                continue
            for what, deadline in event.entry.then.items():
                took = self.trace.first(what, event.happened_at)
                if took is None or took > deadline + 1e-6:
                    actual = "nothing by the run's end" if took is None else f"{took:.2f} s"
                    yield Unmet(f"{what} after {label}", f"within {deadline:g} s", actual)

    def _script(self, event: Event) -> Ticks:
        while not self._is_due(event):
            yield
        yield from event.pause(event.entry.after)
        yield from event.play()

    def _is_due(self, event: Event) -> bool:
        entry, body = event.entry, self.simulator.body
        if entry.at is not None:
            return self.simulator.time >= entry.at - 1e-9
        if entry.during is not None:
            return self.trace.is_running(entry.during)
        return body.world.room_at(body.pose.point) == entry.in_room
