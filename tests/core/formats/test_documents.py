import pytest

from tests.support import refusal
from trundle.core.formats.documents import load_document, parse, plain
from trundle.core.formats.files import replacing


def test_values_keep_their_lines_and_stay_text():
    document = parse("a: no\nb:\n  - 010\n  - c: 1e-3\n", "f.yaml")
    assert plain(document) == {"a": "no", "b": ["010", {"c": "1e-3"}]}
    assert str(document["b"][1]["c"].place) == "f.yaml:4"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\na: 2", "f:2: 'a' is given twice; first on line 1"),
        ("a:\n\tb: 1", "f:2: has a tab"),
        ("a: !!python/object/apply:os.getcwd []", "f:1: YAML tags"),
        ("a: &x [*x]", "f:1: '*x' has no finished '&x'"),
        ("a: 1\n---\nb: 2", "f:2: a file holds one document"),
        ("a: {x: 0,5, y: 1}", "f:1: a comma splits a number"),
        ("a: >= 95%", "f:1: a value that starts with >"),
        ("# nothing", "f:1: is empty"),
        ("a: 1\nb: \x00", "f:2: has a control character"),
        ("a: " + "[" * 500, "nested deeper than the limit"),
    ],
)
def test_bad_yaml_is_refused_with_its_line(text, message):
    assert message in refusal(parse, text, "f")


def test_an_alias_bomb_is_refused():
    lines = ["a0: &a0 [x, x]", *(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]" for n in range(1, 40))]
    assert "expands to more than the limit" in refusal(parse, "\n".join(lines), "f")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_windows_line_ends_are_read(tmp_path, encoding):
    (tmp_path / "f").write_bytes("a: café\r\nb: 1\r\n".encode(encoding))
    assert load_document(tmp_path / "f", plain) == {"a": "café", "b": "1"}


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "report.json"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]
