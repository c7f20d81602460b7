"""python -m benchmarks NAME. Exits with 1 if a figure misses its target."""

import typer

from benchmarks import cleaning, grids, install

app = typer.Typer(help=__doc__, no_args_is_help=True, add_completion=False, rich_markup_mode=None)
for benchmark in (cleaning.homes, cleaning.flat, cleaning.maps, grids.grids, install.install):
    app.command()(benchmark)

app(prog_name="python -m benchmarks")
