import gzip
import random

import pytest

from tests.support import SAMPLES, refusal
from trundle.core.errors import InputError, Place
from trundle.core.formats.excerpts import with_excerpts
from trundle.core.formats.files import read_text

BINARY = {
    "a PGM picture": b"P5\n900 900\n255\n" + b"\xcd" * 810_000,
    "a PNG picture": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
    "an .npz file": next(SAMPLES.rglob("*.npz")).read_bytes(),
    "an MCAP recording": next(SAMPLES.rglob("*.mcap")).read_bytes(),
    "a ROS bag": b"#ROSBAG V2.0\nE\0\0\0",
    "a gzip file": gzip.compress(b"robot: r"),
    "binary data": random.Random(0).randbytes(2000),
}


@pytest.mark.parametrize("kind", BINARY)
def test_a_binary_file_is_named_and_never_quoted(tmp_path, caplog, kind):
    (path := tmp_path / "f.yaml").write_bytes(BINARY[kind])
    assert f"{kind}, where a text file is expected" in refusal(read_text, path)
    assert with_excerpts(InputError.at(Place(str(path), 1), "bad")) == f"{path}:1: bad"
    assert not caplog.text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_text_is_not_taken_for_binary(tmp_path, encoding):
    (path := tmp_path / "f.yaml").write_text(text := "P5: Küche\n\tb: c\n" * 9, encoding)
    assert read_text(path) == text
