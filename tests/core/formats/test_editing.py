"""Adding and removing a list's items, with the rest of the text left as it is."""

import pytest
import yaml

from trundle.core.formats.editing import as_scalar, with_item, without_item


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("z: 1  # end", "z: 1  # end\n\na:\n  - new\n"),
        ("  z: 1\n...\n", "  z: 1\n\n  a:\n    - new\n...\n"),
        ("a:  # none yet\nz: 1\n", "a:  # none yet\n  - new\nz: 1\n"),
        ("a:\n- x  # one\n\n# of z\nz: 1\n", "a:\n- x  # one\n- new\n\n# of z\nz: 1\n"),
        ("a:\n    - b:\n        - 1", "a:\n    - b:\n        - 1\n    - new\n"),
        ("a:\n  - &p [1]\n  - b: *p\nz: 1\n", "a:\n  - &p [1]\n  - b: *p\n  - new\nz: 1\n"),
        ("a: []  # é\n", "a: [new]  # é\n"),
        ("a: [x,  # one\n    y]\n", "a: [x,  # one\n    y, new]\n"),
        ("{z: 1}", "{a: [new], z: 1}"),
    ],
)
def test_an_item_is_added_in_the_style_of_its_list(before, after):
    assert with_item(before, "a", "new") == after


@pytest.mark.parametrize(
    ("before", "index", "after"),
    [
        ("a:\n  - x  # of x\n  # of y\n  - y\n", 0, "a:\n  # of y\n  - y\n"),
        ("a:\n- x\n- b: 1\n  c:\n  - 2\n\n# of z\nz: 1", 1, "a:\n- x\n\n# of z\nz: 1"),
        ("a:\n  - x", 0, "a:\n"),
        ("a: [x, y]", 0, "a: [y]"),
        ("a: [x, y]  # both", 1, "a: [x]  # both"),
        ("a: [x]", 0, "a: []"),
        ("a: [x,  # one, two\n    y]", 1, "a: [x,  # one, two\n    ]"),
    ],
)
def test_an_item_is_removed_and_other_comments_stay(before, index, after):
    assert without_item(before, "a", index) == after


@pytest.mark.parametrize("words", ["no", "null", "a: b", "x ", "12", "*a", 'ü "\\', "a #b}", "🛋"])
def test_any_line_of_words_reads_back_as_it_was(words):
    assert yaml.safe_load(f"{{name: {as_scalar(words)}}}") == {"name": words}
