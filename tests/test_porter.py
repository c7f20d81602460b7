"""examples/porter as its user meets it. The pytest plugin also collects its scenarios."""

import ast
import os
import shutil
import subprocess
import sys

import pytest

from tests.support import REPOSITORY

PORTER = REPOSITORY / "examples/porter"


def test_it_imports_only_trundles_public_names():
    import trundle

    for file in (PORTER / "porter").glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                assert {one.name for one in node.names} <= {"trundle", *sys.stdlib_module_names}
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 1
            elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "trundle":
                assert node.attr in trundle.__all__


@pytest.mark.slow
def test_once_installed_its_scenarios_pass_and_replay(trundle, tmp_path, monkeypatch):
    source = shutil.copytree(PORTER, tmp_path / "source")
    install = [sys.executable, "-m", "pip", "install", "-q", "--no-build-isolation", "--target"]
    subprocess.run([*install, tmp_path / "site", source], check=True, capture_output=True)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)
    assert "porter_board  works" in trundle("doctor --robot porter --emulated").stdout
    assert "air_quality (1 Hz)" in trundle("show carry-tray --modules").stdout
    assert "5 passed" in trundle("test source/scenarios --keep --jobs 1").stdout
    recordings = list(tmp_path.glob("out/**/run.mcap"))
    assert len(recordings) == 5
    for recording in recordings:
        assert "No tick differs" in trundle(f"replay '{recording}'").stdout


@pytest.mark.slow
def test_its_driver_runs_on_the_real_backends_threads(trundle, bench):
    bench.write("m.yaml", "mission: m\nrobot: porter\nworld: office\ntree: {set_lid: 100%}")
    result = trundle(f"run m.yaml --emulated --realtime --plugin '{PORTER}/porter'")
    assert "m: success" in result.stdout, result.stdout + result.stderr
