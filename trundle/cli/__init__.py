"""The `trundle` command. Commands import the rest late, so that `--help` is quick."""

import io
import logging
import os
import sys
import traceback
from typing import Annotated

import typer

from trundle.cli import (
    calibrate,
    check,
    doctor,
    evaluate,
    home,
    listing,
    new,
    replay,
    rooms,
    run,
    schema,
    serve,
    show,
    slam,
    test,
    train,
    tune,
    view,
)
from trundle.core.errors import InputError, blame
from trundle.core.formats.excerpts import with_excerpts
from trundle.core.formats.views import gathering_inputs

BAD_INPUT = 2  # the exit status after a mistake in a file or a flag

app = typer.Typer(
    help="Behaviour-tree missions, written in YAML, for small wheeled robots.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(run.run)
app.command()(serve.serve)
app.command()(home.home)
app.command()(view.view)
app.command()(replay.replay)
app.command()(slam.slam)
app.command()(rooms.rooms)
app.command()(test.test)
app.command()(check.check)
app.command()(show.show)
app.command("list")(listing.list_)
app.command()(new.new)
app.command()(schema.schema)
app.command()(doctor.doctor)
app.command()(calibrate.calibrate)
app.command()(train.train)
app.command()(evaluate.evaluate)
app.command()(tune.tune)


def _tell_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        typer.echo(f"trundle {version('trundle')}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    _: Annotated[
        bool, typer.Option("--version", callback=_tell_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run the command line. Bad input is reported without a traceback, with exit status 2."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are tiny; threads only cost
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may not have every character
        sys.stdout.reconfigure(errors="replace")
    logging.basicConfig(format="%(message)s")
    try:
        with gathering_inputs():
            app(prog_name="trundle")
    except InputError as error:
        print(with_excerpts(error), file=sys.stderr)
        sys.exit(BAD_INPUT)
    except SystemExit as ending:
        *_, (frame, _) = traceback.walk_tb(ending.__traceback__)
        is_the_commands = frame.f_globals["__name__"].startswith(("click", "typer"))
        sys.exit(ending.code if is_the_commands else blame(ending))
