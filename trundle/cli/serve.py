"""`trundle serve`: keep a robot running, and take orders from the page or over TCP."""

from pathlib import Path
from typing import Annotated

import typer

from trundle.cli import options
from trundle.cli.running import announce, conclude, keep_pauses_short
from trundle.cli.signals import obeying_signals


def serve(
    context: typer.Context,
    mission: Annotated[
        str | None, typer.Argument(metavar="[MISSION]", help="What the autonomous mode runs.")
    ] = None,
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
    speed: options.SpeedOption = None,
    host: options.HostOption = "127.0.0.1",
    port: options.PortOption = None,
    token: options.TokenOption = None,
) -> None:
    """Wait for orders, from the station's page or on a TCP port."""
    from trundle.api import start
    from trundle.cli.progress import ProgressLine
    from trundle.core.plugins import plugins_loaded
    from trundle.hardware.profile import ROBOTS, load_profile
    from trundle.station.access import Access
    from trundle.station.debugger import Debugger
    from trundle.station.editor import Editor
    from trundle.station.errands import default_mission, errand
    from trundle.station.serving import Service
    from trundle.trees.mission import stage_of
    from trundle.trees.stage import Stage

    access, debugger = Access(host, port, token), Debugger(options.speed_from(speed or "1"))
    backend = options.backend_from(backend, real, emulated, realtime)
    context.with_resource(plugins_loaded(plugins or ()))
    settings = options.settings_from(assignments)
    stage = stage_of(mission, settings) if mission else Stage()
    profile = load_profile(chosen := stage.choose(ROBOTS, robot))
    idle = errand("stand-by", profile)
    editor = Editor(mission or default_mission(profile), settings, profile, out)
    with start(
        idle.on(stage),
        robot=robot,
        world=world,
        seed=seed,
        battery=battery,
        backend=backend,
        map=given_map,
        home=options.home_from(home, backend, chosen, given_map),
        clock=clock,
        max_recording=max_recording,
    ) as run:
        service = Service(run, editor, debugger, access, out)
        context.with_resource(obeying_signals(service))
        with service.server as server:
            announce(server, token)
            typer.echo(f"Orders are taken on TCP port {server.port + 1}. Ctrl-C ends it.")
            with ProgressLine() as progress:
                record = service.serve(progress.update, keep_pauses_short)
    status = conclude(record, out)
    raise typer.Exit(0 if service.stopped_by else status)
