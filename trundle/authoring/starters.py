"""Files to start from: commented ones, and copies of the shipped rules and policy."""

import json
from pathlib import Path

from trundle.control.avoidance.policy import SHIPPED_POLICY
from trundle.control.avoidance.rules import SHIPPED_RULES
from trundle.core.errors import InputError, Place, unknown
from trundle.core.formats.files import make_folder, write_file

_TEMPLATES = Path(__file__).parent / "templates"
# what `trundle new` can start, and the suffix of each
KINDS = {
    "mission": ".yaml",
    "robot": ".yaml",
    "world": ".yaml",
    "scenario": ".yaml",
    "behaviour": ".py",
    "rules": ".yaml",
    "policy": ".npz",
}
_COPIES = {"rules": SHIPPED_RULES, "policy": SHIPPED_POLICY}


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
    make_folder(path.parent)
    write_file(path, _COPIES[kind].read_bytes() if kind in _COPIES else _filled_in(kind, path))
    return path


def _filled_in(kind: str, path: Path) -> str:
    is_plain = path.stem.replace("-", "_").isidentifier()
    text = (_TEMPLATES / f"{kind}.txt").read_text(encoding="utf-8")
    text = text.replace("NAME", path.stem if is_plain else json.dumps(path.stem))
    return text.replace("FILE", repr(str(path))[1:-1])
