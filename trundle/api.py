"""Running and stepping missions from Python."""

from collections.abc import Mapping
from pathlib import Path

from trundle.errors import InputError, Mistakes, Place, blame, unknown
from trundle.hardware.backend import Backend
from trundle.hardware.profile import Profile, load_profile
from trundle.hardware.real.connect import expect_drivers, real_backend
from trundle.perception.given_map import load_given_map
from trundle.reports.recorded_run import RecordedRun
from trundle.scenarios.simulation import Simulation
from trundle.sim.loading import load_world
from trundle.trees.mission import Mission, load_mission
from trundle.trees.plugins import BACKENDS, load_installed_plugins
from trundle.units import parse_share

OWN = REAL, EMULATED, REAL_TIME = "real", "emulated", "emulated-realtime"


def start(
    mission: str | Path | Mission,
    *,
    robot: str | Path = "vacuum",
    world: str | Path = "flat",
    seed: int = 0,
    settings: Mapping[str, object] | None = None,
    battery: float | str = 1.0,
    backend: str | None = None,
    map: str | Path | None = None,
) -> RecordedRun:
    """A run that is ready for its first tick. The arguments are those of `trundle run`;
    `backend` is "real", "emulated", "emulated-realtime", a plugin's, or None for the simulator.

    Call `finish()` on it, or `tick()` inside a `with` block, which stops the motors at its end.
    """
    load_installed_plugins()
    profile, mistakes = load_profile(robot), Mistakes()
    with mistakes.gathering():
        loaded = (
            mission if isinstance(mission, Mission) else load_mission(mission, settings, profile)
        )
    with mistakes.gathering():
        given = None if map is None else load_given_map(Path(map), profile)
    if backend is not None and backend not in (EMULATED, REAL_TIME):
        mistakes.raise_any()
        return RecordedRun(loaded, profile, _connect(backend, profile)).knowing(given)
    with mistakes.gathering():
        place = load_world(world, profile.body.radius, seed)
    try:
        charge = parse_share(battery)
    except ValueError as error:
        mistakes.add(Place("--battery"), str(error))
    mistakes.raise_any()
    if backend:
        expect_drivers(profile, Place("--emulated"))
    if backend == REAL_TIME:
        from trundle.scenarios.real_time import RealTimeEmulation  # it needs the robot extra

        return RealTimeEmulation(loaded, profile, place, seed, charge).knowing(given)
    return Simulation(loaded, profile, place, seed, charge, backend == EMULATED).knowing(given)


def _connect(name: str, profile: Profile) -> Backend:
    if name == REAL:
        return real_backend(profile, Place("--real"))
    if name not in BACKENDS:
        raise InputError.at(Place("--backend"), unknown("backend", name, [*BACKENDS, *OWN]))
    try:
        return BACKENDS[name](profile)
    except Exception as error:  # a plugin's constructor can raise anything
        raise InputError.at(Place(f"--backend {name}"), f"cannot start: {blame(error)}") from None
