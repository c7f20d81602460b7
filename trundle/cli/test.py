"""`trundle test`: run scenarios in the simulator, and write a JUnit report."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from trundle.cli.options import JobsOption, OutOption, PluginOption, SchedulerOption
from trundle.core.errors import where_of

FAILED = 1  # the exit status if any scenario fails


def test(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Scenario files or folders.")
    ],
    seed: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="Run only this seed.")
    ] = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    plugins: PluginOption = None,
    out: OutOption = Path("out"),
    junit: Annotated[
        Path | None, typer.Option(metavar="FILE", help="By default junit.xml in --out.")
    ] = None,
    keep: Annotated[
        bool, typer.Option("--keep", help="Write the files of passing runs too.")
    ] = False,
) -> None:
    """Run scenarios in the simulator."""
    from trundle.core.bar import Bar
    from trundle.core.formats.files import expect_own, make_folder, write_file
    from trundle.scenarios.junit import SIGNATURE, as_junit
    from trundle.scenarios.suite import find_cases, play_all

    cases, verdicts = find_cases(paths, out, plugins or (), seed, keep), []
    junit = junit or out / "junit.xml"
    make_folder(junit.parent)
    expect_own(junit, SIGNATURE)
    with _telling_where_it_stopped(), Bar(len(cases)) as bar:
        for verdict in play_all(cases, jobs, scheduler):
            verdicts.append(verdict)
            word, style = ("FAIL", "red") if verdict.unmet else ("pass", "green")
            title = f"{verdict.case.name} [seed {verdict.case.seed}]"
            bar.say(f"{word} {len(verdicts)}/{len(cases)} {title}", style=style)
            if verdict.unmet:
                bar.say(textwrap.indent(verdict.explain(), "     "))
            bar.show(len(verdicts))
    write_file(junit, as_junit(sorted(verdicts, key=lambda verdict: cases.index(verdict.case))))
    failed = sum(bool(verdict.unmet) for verdict in verdicts)
    typer.echo(f"{len(verdicts) - failed} passed, {failed} failed")
    raise typer.Exit(FAILED if failed else 0)


@contextmanager
def _telling_where_it_stopped() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt as error:
        place, hint = where_of(error), "; with --jobs 1, this is where a stuck step is"
        typer.echo(f"Stopped{place}{hint}.", err=True)
        raise
