import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import refusal
from trundle.control.avoidance.experience import Stretch, load_experience, save_experience
from trundle.control.avoidance.policy import SHIPPED_POLICY, Policy, load_policy, save_policy
from trundle.core.errors import InputError
from trundle.core.formats.archives import save_archive

POLICY = load_policy(SHIPPED_POLICY)


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_a_policy_comes_back_with_its_recipe(tmp_path):
    save_policy(Policy(POLICY.layers, {"recipe": {"seed": 7}}), tmp_path / "p.npz")
    loaded, seen = load_policy(tmp_path / "p.npz"), np.linspace(-1, 1, 83, dtype=np.float32)
    assert loaded.provenance == {"recipe": {"seed": 7}}
    assert np.array_equal(loaded.values(seen), POLICY.values(seen))


def test_nothing_is_unpickled(tmp_path):
    header = np.array(json.dumps({"kind": "policy", "format": 1}))
    np.savez(tmp_path / "p.npz", header=header, weights0=np.array([Trap(tmp_path / "sprung")]))
    assert "p.npz: is not a Trundle policy file" in refusal(load_policy, tmp_path / "p.npz")
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize(
    ("kind", "header", "changes", "said"),
    [
        ("policy", {"format": 2}, {}, "reads format 1, not 2"),
        ("experience", {}, {}, "not a policy file"),
        ("policy", {}, {"bias0": np.zeros(3)}, "layers do not fit"),
        ("policy", {}, {"bias2": np.full(11, np.nan)}, "not a number"),
    ],
)
def test_unfit_policies_are_refused(tmp_path, kind, header, changes, said):
    save_archive(tmp_path / "p.npz", kind, header, POLICY.arrays() | changes)
    assert said in refusal(load_policy, tmp_path / "p.npz")


def test_experience_whose_parts_differ_in_length_is_refused(tmp_path):
    save_experience([Stretch(*[np.zeros((3, 2))] * 7)], tmp_path / "e.npz")
    assert "do not fit together" in refusal(load_experience, tmp_path / "e.npz")


@given(where=st.integers(-600, 300), byte=st.integers(0, 255), cut=st.booleans())
def test_a_damaged_file_is_refused_or_still_whole(tmp_path_factory, where, byte, cut):
    content, path = bytearray(SHIPPED_POLICY.read_bytes()), tmp_path_factory.mktemp("p") / "p.npz"
    content[where] = byte
    path.write_bytes(content[:where] if cut else content)
    try:
        arrays = load_policy(path).arrays()
    except InputError as error:
        assert str(error).startswith(f"{path}: ")
    else:
        assert all(np.array_equal(arrays[name], array) for name, array in POLICY.arrays().items())
