"""`trundle calibrate`: measure a robot's devices or its camera's lens, and update its profile."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trundle.cli.options import STOPPED, EmulatedOption, PluginOption, RobotOption, SeedOption
from trundle.core.errors import InputError, Place, unknown

if TYPE_CHECKING:
    from trundle.commissioning.calibration import Change, Person
    from trundle.hardware.backend import Backend
    from trundle.hardware.profile import Profile


def calibrate(
    context: typer.Context,
    robot: RobotOption = "vacuum",
    only: Annotated[
        list[str] | None, typer.Option(metavar="STEP", help="gyro, wheels or adc; all by default.")
    ] = None,
    chessboards: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Fit the camera's lens to these pictures instead."),
    ] = None,
    corners: Annotated[
        str, typer.Option(metavar="NxM", help="The chessboard's inner corners, across and down.")
    ] = "9x6",
    emulated: EmulatedOption = False,
    seed: SeedOption = 0,
    plugins: PluginOption = None,
) -> None:
    """Measure wheel size, track, gyro bias and ADC offsets, and write them to the profile.

    The robot drives, so stand it on open floor. A shipped profile is first copied to this folder.
    With --chessboards it is the camera that is measured, and no device is opened.
    """
    from trundle.core.formats.files import is_file
    from trundle.core.plugins import plugins_loaded
    from trundle.hardware.profile import ROBOTS, load_profile

    context.with_resource(plugins_loaded(plugins or ()))
    profile, source = load_profile(robot), ROBOTS.find(robot)
    target = Path(source.name) if robot in ROBOTS.names() else source.resolve()
    if robot in ROBOTS.names() and is_file(target):
        raise InputError.at(Place(str(target)), f"is there already; say --robot {target}")
    if chessboards is None:
        _calibrate_devices(profile, robot, only or [], emulated, seed, target)
    elif only or emulated:
        raise InputError.at(Place("--chessboards"), "goes with neither --only nor --emulated")
    else:
        _save(_fit_camera(profile, robot, chessboards, corners), source, target)


def _fit_camera(profile: "Profile", robot: str, folder: Path, corners: str) -> "list[Change]":
    from trundle.commissioning.chessboards import find_chessboards, parse_pattern
    from trundle.commissioning.lens_fit import fit_lens, lens_changes
    from trundle.hardware.camera import Camera

    if not (camera := profile.sensor(Camera)):
        cause = "has no camera; add `- kind: camera` to its `sensors`"
        raise InputError.at(Place(f"--robot {robot}"), cause)
    boards = find_chessboards(folder, parse_pattern(corners))
    fit = fit_lens(boards, camera)
    typer.echo(f"{len(boards.corners)} pictures fit to {fit.error:.2f} pixels")
    changes = list(lens_changes(profile.sensors.index(camera), camera, fit.camera))
    for change in changes:
        typer.echo(f"camera {' '.join(map(str, change.path[2:]))}: {change.text}")
    return changes


def _calibrate_devices(
    profile: "Profile", robot: str, only: list[str], emulated: bool, seed: int, target: Path
) -> None:
    from trundle.commissioning.calibration import STEPS
    from trundle.commissioning.manoeuvres import CalibrationError
    from trundle.hardware.profile import ROBOTS
    from trundle.hardware.real.connect import expect_drivers

    for step in set(only) - STEPS.keys():
        raise InputError.at(Place("--only"), unknown("step", step, STEPS))
    expect_drivers(profile, Place(f"--robot {robot}"))
    changes: list[Change] = []
    try:
        for change in _measure(profile, only or list(STEPS), emulated, seed):
            changes.append(change)
            typer.echo(f"{_name_of(change, profile)}: {change.text}")
    except (CalibrationError, KeyboardInterrupt, typer.Abort) as error:
        typer.echo(f"Stopped: {str(error) or 'interrupted'}", err=True)
        raise typer.Exit(STOPPED) from None
    finally:
        if emulated and changes:
            _keep_a_copy(target)
        _save(changes, ROBOTS.find(robot), target)
    if emulated and changes:
        typer.echo("These are the emulators' values; do not use them on a real robot.")


def _measure(profile: "Profile", steps: list[str], emulated: bool, seed: int) -> "Iterator[Change]":
    from trundle.cli.asking import AtTheTerminal
    from trundle.commissioning.calibration import STEPS
    from trundle.commissioning.manoeuvres import Manoeuvres
    from trundle.hardware.real.connect import real_backend

    backend: Backend
    person: Person
    if emulated:
        from trundle.commissioning.emulation import SimulatedPerson, on_test_floor

        backend = on_emulators = on_test_floor(profile, seed)
        person = SimulatedPerson(on_emulators.rig.simulator)
    else:
        backend, person = real_backend(profile, Place("calibrate")), AtTheTerminal()
    with closing(backend):
        robot = Manoeuvres(backend)
        for name in filter(steps.__contains__, STEPS):
            yield from STEPS[name](profile, robot, person)


def _name_of(change: "Change", profile: "Profile") -> str:
    labels = (profile.devices[s].label if isinstance(s, int) else s for s in change.path[1:])
    return " ".join(label for label in labels if label != "channels")


def _keep_a_copy(target: Path) -> None:
    """Back up the profile, which may hold values measured on the real robot.

    An earlier backup is nearer to those values, so it is never overwritten.
    """
    from trundle.core.formats.files import is_file, read_text, write_file

    if is_file(target):
        if not is_file(copy := target.with_name(f"{target.name}.before-emulation")):
            write_file(copy, read_text(target))
        typer.echo(f"The profile as it was before any emulation is kept as {copy}")


def _save(changes: "list[Change]", source: Path, target: Path) -> None:
    from trundle.core.formats.editing import with_value
    from trundle.core.formats.files import read_text, write_file

    if not changes:
        typer.echo("Nothing is written: the steps were skipped, or do not apply to this robot.")
        return
    text = read_text(source)
    try:
        for change in changes:
            text = with_value(text, *change)
    except KeyError as error:
        cause = f"{error} is shared by an anchor, so write the values above in by hand"
        raise InputError.at(Place(str(source)), cause) from None
    write_file(target, text)
    typer.echo(f"Written to {target}; use it with --robot {target}")
