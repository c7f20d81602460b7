"""`trundle replay`: run a recording's inputs through its mission again, and compare."""

from typing import Annotated

import typer

from trundle.cli import options

DIFFERS = 1  # the exit status if a tick differs


def replay(
    folder: options.RecordingArgument,
    mission: Annotated[
        str | None, typer.Option(metavar="MISSION", help="Use this, not the recorded text.")
    ] = None,
    assignments: options.SetOption = None,
    plugins: options.PluginOption = None,
) -> None:
    """Feed a run's readings through its mission again, and name the first tick that differs."""
    from trundle.cli.progress import ProgressLine
    from trundle.core.plugins import plugins_loaded
    from trundle.core.wording import clock
    from trundle.storage.recording.reader import Recording
    from trundle.storage.recording.replay import replay

    with Recording(folder) as recording, plugins_loaded(plugins or ()), ProgressLine() as progress:
        verdict = replay(recording, mission, options.settings_from(assignments), progress.update)
    if verdict.differences:
        lines = [f"Tick {verdict.ticks}, at {verdict.time:.2f} s, is the first that differs:"]
        lines += [f"  {difference}" for difference in verdict.differences]
    else:
        lines = [f"No tick differs, of {verdict.ticks} in {clock(verdict.time)}."]
    if verdict.remark:
        lines.append(f"In the replay, {verdict.remark}.")
    typer.echo("\n".join(lines))
    raise typer.Exit(DIFFERS if verdict.differences else 0)
