"""The examples' scenarios are collected by the pytest plugin; this runs the rest."""

import re
import subprocess
import sys

import pytest

from tests.support import REPOSITORY

EXAMPLES = REPOSITORY / "examples"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "said"),
    [
        ("05_python_api.py", r"success after 1\.0 m\n1 m out .* during explore\ncancelled\n"),
        ("06_own_backend.py", r"success at x = -0\.5 m\n"),
    ],
)
def test_scripts_run(script, said, tmp_path):
    command = [sys.executable, EXAMPLES / script]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert re.fullmatch(said, result.stdout), result.stderr


@pytest.mark.slow
def test_a_plugins_backend_runs_from_the_command_line(trundle, bench, tmp_path):
    bench.simulation("{wait: 1 s}").finish(tmp_path / "out")  # which leaves a truth.csv
    result = trundle(
        f"run '{EXAMPLES}/06_back_off.yaml' --robot '{EXAMPLES}/06_cart.yaml'"
        f" --plugin '{EXAMPLES}/06_own_backend.py' --backend ideal --world flat"
    )
    assert result.returncode == 0 and "not used here" in result.stderr, result.stderr
    assert (tmp_path / "out/run.png").exists()
    assert not (tmp_path / "out/truth.csv").exists()


@pytest.mark.slow
def test_the_tutorial_works_as_written(trundle, tmp_path):
    """A block that starts with a comment naming a file is that file; shell blocks are run."""
    text = (REPOSITORY / "docs/tutorial.md").read_text(encoding="utf-8")
    commands = 0
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if name := re.match(r"# (\S+\.(?:yaml|py))\n", block):
            (tmp_path / name[1]).write_text(block, encoding="utf-8")
        for line in re.findall(r"^trundle ([^#\n]*)", block * (language == "sh"), re.MULTILINE):
            result, commands = trundle(line), commands + 1
            assert result.returncode == 0, result.stdout + result.stderr
    assert commands >= 6


def test_the_readme_shows_the_shipped_mission():
    shipped = (REPOSITORY / "trundle/trees/missions/clean-home.yaml").read_text(encoding="utf-8")
    assert shipped in (REPOSITORY / "README.md").read_text(encoding="utf-8")
