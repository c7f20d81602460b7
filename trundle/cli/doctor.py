"""`trundle doctor`: try each of a robot's devices, and print a diagnosis."""

from typing import TYPE_CHECKING

import typer

from trundle.cli.options import EmulatedOption, PluginOption, RobotOption
from trundle.core.errors import Place

if TYPE_CHECKING:
    from trundle.commissioning.doctor import Diagnosis
    from trundle.hardware.profile import Profile

SOMETHING_IS_WRONG = 1  # the exit status


def doctor(
    robot: RobotOption = "vacuum", emulated: EmulatedOption = False, plugins: PluginOption = None
) -> None:
    """Try each of a robot's devices, and say what is wrong and what to do. Nothing drives."""
    from trundle.core.plugins import plugins_loaded
    from trundle.hardware.profile import load_profile
    from trundle.hardware.real.connect import expect_drivers

    with plugins_loaded(plugins or ()):
        expect_drivers(profile := load_profile(robot), Place(f"--robot {robot}"))
        diagnoses = _diagnoses(profile, emulated)
    width = max(len(diagnosis.device) for diagnosis in diagnoses)
    for device, state, remedy in diagnoses:
        typer.echo(f"{'WRONG' if remedy else 'ok':5}  {device:{width}}  {state}")
        if remedy:
            typer.echo(f"{'':{width + 9}}-> {remedy}")
    raise typer.Exit(SOMETHING_IS_WRONG if any(diagnosis.remedy for diagnosis in diagnoses) else 0)


def _diagnoses(profile: "Profile", emulated: bool) -> "list[Diagnosis]":
    from trundle.commissioning.doctor import examine, examine_real

    if not emulated:
        return examine_real(profile)
    from trundle.commissioning.emulation import on_test_floor

    return examine(on_test_floor(profile))
