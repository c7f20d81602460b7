"""`trundle view`: show a recording in the station's page, or write it as a GIF."""

import signal
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from trundle.cli import options
from trundle.cli.running import announce
from trundle.core.errors import InputError, Place


def view(
    folder: options.RecordingArgument,
    gif: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write an animation instead.")
    ] = None,
    host: options.HostOption = "127.0.0.1",
    port: options.PortOption = None,
    token: options.TokenOption = None,
) -> None:
    """Look through a recorded run in the station's page."""
    from trundle.station.access import Access
    from trundle.station.animation import write_animation
    from trundle.station.desk import Desk
    from trundle.station.feed import Feed
    from trundle.station.server import Server
    from trundle.storage.recording.reader import Recording

    if gif and gif.suffix.lower() != ".gif":
        raise InputError.at(Place(f"--gif {gif}"), "the name must end in .gif")
    with Recording(folder) as recording:
        if gif:
            write_animation(recording, gif)
            return typer.echo(f"Wrote {gif}")
        server = Server(Desk(Feed.of(recording)), Access(host, port, token))
        # A process that a script starts in the background inherits a SIGINT that is ignored.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with server, suppress(KeyboardInterrupt):
            announce(server, token)
            signal.pause()
        return None
