"""The `trundle` command. Commands import the rest late, so that `--help` is quick."""

import logging
import sys

import typer

from trundle.cli import run, show
from trundle.errors import InputError

BAD_INPUT = 2

app = typer.Typer(
    help="Behaviour-tree missions, written in YAML, for small wheeled robots.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(run.run)
app.command()(show.show)


def main() -> None:
    logging.basicConfig(format="%(message)s")
    try:
        app(prog_name="trundle")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
