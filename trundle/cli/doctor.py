"""trundle doctor"""

from typing import TYPE_CHECKING

import typer

from trundle.cli.options import EmulatedOption, RobotOption
from trundle.errors import Place

if TYPE_CHECKING:
    from trundle.commissioning.doctor import Finding
    from trundle.hardware.profile import Profile

SOMETHING_IS_WRONG = 1


def doctor(robot: RobotOption = "vacuum", emulated: EmulatedOption = False) -> None:
    """Try each of a robot's devices, and say what is wrong and what to do. Nothing drives."""
    from trundle.hardware.profile import load_profile
    from trundle.hardware.real.connect import expect_drivers

    expect_drivers(profile := load_profile(robot), Place(f"--robot {robot}"))
    findings = _findings(profile, emulated)
    width = max(len(finding.device) for finding in findings)
    for device, state, remedy in findings:
        typer.echo(f"{'WRONG' if remedy else 'ok':5}  {device:{width}}  {state}")
        if remedy:
            typer.echo(f"{'':{width + 9}}-> {remedy}")
    raise typer.Exit(SOMETHING_IS_WRONG if any(finding.remedy for finding in findings) else 0)


def _findings(profile: "Profile", emulated: bool) -> "list[Finding]":
    from trundle.commissioning.doctor import examine, examine_real

    if not emulated:
        return examine_real(profile)
    from trundle.commissioning.emulation import on_test_floor

    return examine(on_test_floor(profile))
