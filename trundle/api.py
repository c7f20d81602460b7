"""Running and stepping missions from Python."""

import logging
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeVar

from trundle.core.errors import PLUGIN_ERRORS, InputError, Mistakes, Place, blame, unknown
from trundle.core.formats.views import gathering_inputs
from trundle.core.registry import load_installed_plugins
from trundle.core.units import parse_share
from trundle.core.week import parse_moment
from trundle.hardware.backend import BACKENDS, Backend
from trundle.hardware.profile import ROBOTS, Profile, load_profile
from trundle.hardware.real.connect import expect_drivers, real_backend
from trundle.hardware.stall_watch import StallWatch
from trundle.perception.mapping.given_map import load_given_map
from trundle.scenarios.simulation import Simulation
from trundle.scenarios.staging import known_map
from trundle.sim.loading import WORLDS, load_world
from trundle.sim.world import World
from trundle.storage.home.store import HomeStore
from trundle.storage.recording.parts import parse_cap
from trundle.storage.reports.recorded_run import RecordedRun
from trundle.trees.mission import Mission, load_mission, stage_of
from trundle.trees.warnings import tell, warnings_about

Value = TypeVar("Value")

OWN = REAL, EMULATED, REAL_TIME = "real", "emulated", "emulated-realtime"  # the built-in backends
_LOG = logging.getLogger(__name__)


@gathering_inputs()
def start(
    mission: str | Path | Mission,
    *,
    robot: str | Path | None = None,
    world: str | Path | None = None,
    seed: int = 0,
    settings: Mapping[str, object] | None = None,
    battery: float | str = 1.0,
    backend: str | None = None,
    map: str | Path | None = None,
    home: str | Path | None = None,
    clock: str | None = None,
    max_recording: str | None = None,
) -> RecordedRun:
    """Make a run that is ready for its first tick.

    The arguments are those of `trundle run`; `backend` is "real", "emulated", "emulated-realtime",
    a plugin's, or None for the simulator. Call `finish()` on the run, or `tick()` inside a `with`
    block, which stops the motors at its end.
    """
    if seed < 0:
        raise InputError.at(Place("--seed"), "must be 0 or more")
    load_installed_plugins()
    stage, mistakes = stage_of(mission, settings), Mistakes()
    profile = load_profile(stage.choose(ROBOTS, robot))
    with mistakes.gathering():
        loaded = (
            mission if isinstance(mission, Mission) else load_mission(mission, settings, profile)
        )
    given = None
    with mistakes.gathering():
        given = None if map is None else load_given_map(Path(map), profile)
    with mistakes.gathering():
        minute = None if clock is None else _parsed(parse_moment, clock, "--clock")
    with mistakes.gathering():
        cap = _parsed(parse_cap, max_recording, "--max-recording")
    is_simulated = backend in (None, EMULATED, REAL_TIME)
    if is_simulated:
        with mistakes.gathering():
            place = load_world(stage.choose(WORLDS, world), profile.body.radius, seed)
            given = given if map else known_map(stage, place, profile)
        with mistakes.gathering():
            charge = _parsed(parse_share, battery, "--battery")
    elif world is not None or battery not in (1.0, "100%"):
        _LOG.warning("--world and --battery are the simulator's, and are not used here")
    mistakes.raise_any()
    with ExitStack() as undoing:
        home_store = None if home is None else undoing.enter_context(HomeStore(Path(home)))
        if home_store and home_store.memory and map:
            _LOG.warning(f"{home} has a map by now, so {map} is not used")
        if stage.known_map and not (given or (home_store and home_store.memory)):
            raise InputError.at(Place("--map"), f"'{loaded.name}' needs a map of the place")
        if backend is None or is_simulated:
            run = _simulate(loaded, profile, place, seed, charge, backend)
        else:
            run = RecordedRun(loaded, profile, _connect(backend, profile))
        if minute is not None:
            run.week_begun_at = minute
        run.recording_cap = cap
        run.living_in(home_store, given)
        if loaded is not mission:  # the station warns of the missions that it loads
            tell(warnings_about(run.tree, profile, run.robot.localiser.has_given_map))
        undoing.pop_all()
    return run


def _parsed(parse: Callable[[Any], Value], written: object, flag: str) -> Value:
    try:
        return parse(written)
    except ValueError as error:
        raise InputError.at(Place(flag), str(error)) from None


def _simulate(
    mission: Mission, profile: Profile, world: World, seed: int, charge: float, backend: str | None
) -> RecordedRun:
    if backend:
        expect_drivers(profile, Place("--emulated"))
    if backend == REAL_TIME:
        from trundle.scenarios.real_time import RealTimeEmulation  # it needs the robot extra

        return RealTimeEmulation(mission, profile, world, seed, charge)
    return Simulation(mission, profile, world, seed, charge, backend == EMULATED)


def _connect(name: str, profile: Profile) -> Backend:
    if name == REAL:
        return real_backend(profile, Place("--real"))
    if name not in BACKENDS:
        raise InputError.at(Place("--backend"), unknown("backend", name, [*BACKENDS, *OWN]))
    try:
        made = BACKENDS[name](profile)
        return made if made.is_stepped else StallWatch(made, profile)
    except PLUGIN_ERRORS as error:  # a plugin's constructor can raise anything
        raise InputError.at(Place(f"--backend {name}"), f"cannot start: {blame(error)}") from None
