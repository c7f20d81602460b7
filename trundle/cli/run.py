"""`trundle run`: run a mission once, or with `--view` as often as the page asks."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trundle.cli import options
from trundle.cli.running import announce, conclude, keep_pauses_short
from trundle.cli.signals import obeying_signals
from trundle.core.errors import InputError, Place

if TYPE_CHECKING:
    from trundle.cli.progress import Display
    from trundle.station.debugger import Debugger
    from trundle.station.rehearsing import Rehearsal
    from trundle.storage.reports.recorded_run import RecordedRun
    from trundle.trees.mission import Mission


def run(
    context: typer.Context,
    mission: options.MissionArgument,
    robot: options.StagedRobotOption = None,
    world: options.WorldOption = None,
    given_map: options.MapOption = None,
    home: options.HomeOption = None,
    clock: options.ClockOption = None,
    max_recording: options.MaxRecordingOption = None,
    seed: options.SeedOption = 0,
    assignments: options.SetOption = None,
    battery: options.BatteryOption = "100%",
    plugins: options.PluginOption = None,
    real: options.RealOption = False,
    emulated: options.EmulatedOption = False,
    realtime: options.RealtimeOption = False,
    backend: options.BackendOption = None,
    out: options.OutOption = Path("out"),
    tree: Annotated[bool, typer.Option("--tree", help="Show the tree in the terminal.")] = False,
    view: Annotated[bool, typer.Option("--view", help="Serve the station's page.")] = False,
    paused: Annotated[
        bool, typer.Option("--paused", help="With --view: wait at the start.")
    ] = False,
    speed: options.SpeedOption = None,
    host: options.HostOption = "127.0.0.1",
    port: options.PortOption = None,
    token: options.TokenOption = None,
) -> None:
    """Run a mission."""
    from trundle import api
    from trundle.cli.live_tree import LiveTree
    from trundle.cli.progress import ProgressLine
    from trundle.core.plugins import plugins_loaded
    from trundle.hardware.profile import ROBOTS
    from trundle.station.debugger import Debugger
    from trundle.trees.mission import stage_of

    context.with_resource(plugins_loaded(plugins or ()))
    for_the_page = {"--paused": paused, "--port": port is not None, "--host": host != "127.0.0.1"}
    for flag, is_given in for_the_page.items():
        if is_given and not view:
            raise InputError.at(Place(flag), "it goes with --view")
    settings = options.settings_from(assignments)
    debugger = Debugger(options.speed_from(speed or ("1" if view or tree else "max")), paused)
    backend = options.backend_from(backend, real, emulated, realtime)
    start = partial(
        api.start,
        robot=robot,
        world=world,
        seed=seed,
        battery=battery,
        backend=backend,
        map=given_map,
        home=options.home_from(
            home, backend, stage_of(mission, settings).choose(ROBOTS, robot), given_map
        ),
        clock=clock,
        max_recording=max_recording,
    )
    display = LiveTree if tree else ProgressLine
    with start(mission, settings=settings) as first:
        if not view:
            raise typer.Exit(_run_once(first, debugger, display, out))
        from trundle.station.access import Access
        from trundle.station.editor import Editor
        from trundle.station.rehearsing import Rehearsal

        editor = Editor(mission, settings, first.robot.profile, out)
        rehearsal = Rehearsal(editor, debugger, Access(host, port, token), out)
        context.with_resource(obeying_signals(rehearsal))
        with rehearsal.server as server:
            announce(server, token)
            raise typer.Exit(_rehearse(rehearsal, first, start, display, out))


def _run_once(run: "RecordedRun", debugger: "Debugger", display: type["Display"], out: Path) -> int:
    run.log_to(out)
    with obeying_signals(run):
        with display() as shown:
            record = run.complete(shown.update, keep_pauses_short, debugger.wait_for_turn)
        return conclude(record, out)


def _rehearse(
    rehearsal: "Rehearsal",
    first: "RecordedRun",
    start: Callable[["Mission"], "RecordedRun"],
    display: type["Display"],
    out: Path,
) -> int:
    run: RecordedRun | None = first
    while run:
        with run, display() as shown:
            record = rehearsal.perform(run, shown.update, keep_pauses_short)
        status = conclude(record, out)
        if not rehearsal.is_over:
            typer.echo("The station stays open until Ctrl-C.")
        run = rehearsal.next_run(start)
    return status
