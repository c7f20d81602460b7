"""Whatever is done to a file, it loads or is refused with a place and a cause."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import REPOSITORY, VACUUM
from trundle.authoring.checking import check_file
from trundle.core.errors import InputError
from trundle.core.formats.excerpts import with_excerpts
from trundle.core.formats.ros_map import RosMap, save_ros_map
from trundle.core.geometry import Pose

SAMPLES = [
    "trundle/trees/missions/clean-home.yaml",
    "trundle/trees/missions/return-to-dock.yaml",
    "trundle/hardware/robots/vacuum.yaml",
    "trundle/authoring/templates/world.txt",
    "trundle/authoring/templates/scenario.txt",
    "tests/scenarios/recoveries/carried.yaml",
    "examples/04_stand_ins.yaml",
    "trundle/control/avoidance/rules.yaml",
]
ODDITIES = [
    *(
        b"",
        b"0",
        b"-1",
        b"1e308",
        b"1e-300",
        b".nan",
        b"9" * 5000,
        b"[]",
        b"{}",
        b"[[1]]",
        b"{a: b}",
    ),
    *(
        b"~",
        b"no",
        b"$x",
        b"*a",
        b"&a x",
        b"!!set",
        b"\t",
        b"\n",
        b"\n  ",
        b": ",
        b"- ",
        b'"',
        b"0,5",
    ),
    *(
        b"\xff",
        b"\x00",
        b'"\\0"',
        b'"\\ud800"',
        b"../..",
        b"/",
        b"{known}",
        b"dock",
        b"use",
        b"5 h",
    ),
]
edits = st.lists(
    st.tuples(st.integers(0, 10**6), st.sampled_from(ODDITIES) | st.integers(0, 10**6)),
    min_size=1,
    max_size=3,
)


def mutate(content, changes):
    """Each change swaps a token for an oddity, or for another of the file's tokens."""
    tokens = re.findall(rb"[\w.$%-]+|\[[^\[\]]*\]|\{[^{}]*\}|\s+|.", content, re.DOTALL)
    solid = [index for index, token in enumerate(tokens) if token.strip()]
    for where, what in changes:
        tokens[solid[where % len(solid)]] = (
            what if isinstance(what, bytes) else tokens[what % len(tokens)]
        )
    return b"".join(tokens)


def assert_loads_or_is_refused(path):
    try:
        kinds = ("mission", "robot", "world", "scenario", "fuzzy rule file")
        assert check_file(str(path), VACUUM, {}) in kinds
    except InputError as error:
        assert error.mistakes
        assert all(mistake.place.source and mistake.cause for mistake in error.mistakes)
        assert with_excerpts(error).encode()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mutants") / "inner"
    folder.mkdir()
    shutil.copy(REPOSITORY / "tests/scenarios/two-rooms.yaml", folder.parent)
    shutil.copy(REPOSITORY / "examples/02_own_behaviours.py", folder)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("sample", SAMPLES, ids=lambda name: Path(name).stem)
@settings(max_examples=120)
@given(changes=edits)
def test_mutated_files(folder, sample, changes):
    content = re.sub(rb"#.*", b"", (REPOSITORY / sample).read_bytes())
    (folder / "mutant.yaml").write_bytes(mutate(content, changes))
    assert_loads_or_is_refused(folder / "mutant.yaml")


@pytest.mark.slow
@pytest.mark.parametrize("part", ["map.yaml", "map.pgm"])
@given(changes=edits)
def test_mutated_ros_maps(folder, part, changes):
    save_ros_map(RosMap(np.zeros((3, 3), np.int8), 0.5, Pose()), folder / "map.yaml")
    (folder / part).write_bytes(mutate((folder / part).read_bytes(), changes))
    assert_loads_or_is_refused(folder / "map.yaml")
