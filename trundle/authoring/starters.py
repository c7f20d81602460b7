"""Commented files to start from."""

import json
from pathlib import Path

from trundle.errors import InputError, Place, unknown
from trundle.formats.files import make_folder, write_file

_TEMPLATES = Path(__file__).parent / "templates"
KINDS = {
    "mission": ".yaml",
    "robot": ".yaml",
    "world": ".yaml",
    "scenario": ".yaml",
    "behaviour": ".py",
}


def start_file(kind: str, name: str | None) -> Path:
    """Write a new file of that kind, never over an old one, and return its path."""
    if kind not in KINDS:
        raise InputError.at(Place("trundle new"), unknown("kind", kind, KINDS))
    path = Path(name or ("my_behaviours" if kind == "behaviour" else f"my-{kind}"))
    if not path.name:
        raise InputError.at(Place(str(path)), "is not a file's name")
    path = path if path.suffix else path.with_suffix(KINDS[kind])
    if path.exists():
        raise InputError.at(Place(str(path)), "exists already; choose another name")
    is_plain = path.stem.replace("-", "_").isidentifier()
    text = (_TEMPLATES / f"{kind}.txt").read_text(encoding="utf-8")
    make_folder(path.parent)
    write_file(
        path,
        text.replace("NAME", path.stem if is_plain else json.dumps(path.stem)).replace(
            "FILE", repr(str(path))[1:-1]
        ),
    )
    return path
