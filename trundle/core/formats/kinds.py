"""Which kind of file a YAML file is, told from its top-level keys without parsing it."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from trundle.core.errors import InputError, Place
from trundle.core.formats.files import read_text
from trundle.core.registry import Registry

# A scenario also has the keys that the other kinds go by, so the order matters.
_TELLTALES = {
    "scenario": ("scenario", "events", "expect", "seeds", "stand_ins"),
    "mission": ("mission", "tree"),
    "home": ("home", "keep_out", "virtual_walls", "zones", "splits"),
    "robot": ("robot", "drive", "sensors"),
    "world": ("world", "walls", "image", "resolution"),
    "fuzzy": ("fuzzy",),
}


# Advice for someone who gave such a file in another's place.
_USES = {
    "scenario": "run it with 'trundle test'",
    "mission": "run it with 'trundle run'",
    "home": "give its folder to --home",
    "robot": "give it to --robot",
    "world": "give it to --world",
    "fuzzy": "give it to the behaviour 'fuzzy'",
}
_NOUNS = {"fuzzy": "fuzzy rule file"}


class FileKind(NamedTuple):
    """A kind of YAML file that an app adds. Its name is the key that such a file begins with."""

    model: type[Any]  # pydantic's, for the JSON Schema
    check: Callable[[Path], object]  # raises InputError for all that is wrong with a file
    use: str  # what to do with such a file, for someone who gave it in another's place


FILE_KINDS = Registry[FileKind]("kind of file", "trundle.apps.*.files")


def kind_of(path: Path) -> str | None:
    """A file's kind, such as `mission`; None if it is of no known kind or cannot be read."""
    keys = _top_keys(path)
    if keys & {*_TELLTALES, "tree", "walls", "drive"} or keys >= {"image", "resolution"}:
        return next(kind for kind, telltales in _TELLTALES.items() if keys & set(telltales))
    return next((kind for kind in FILE_KINDS if kind in keys), None) if keys else None


def is_plainly_a_scenario(path: Path) -> bool:
    """Whether a file is a scenario, by a test strict enough for other programs' YAML files.

    A scenario whose `scenario` key is misspelt still counts, so that it is not silently skipped.
    """
    keys = _top_keys(path)
    return "scenario" in keys or ("expect" in keys and bool(keys & {"mission", "tree"}))


def expect_kind(path: Path, wanted: str) -> None:
    """Refuse a file that plainly is of another kind, in one line and not key by key."""
    kind, keys = kind_of(path), _top_keys(path)
    if (
        kind
        and kind != wanted
        and keys & {kind, "image"}
        and (kind in ("scenario", "mission") or wanted not in keys)
    ):
        use = _USES.get(kind) or FILE_KINDS[kind].use
        raise InputError.at(
            Place(str(path)), f"this is a {noun(kind)}, not a {noun(wanted)}; {use}"
        )


def noun(kind: str) -> str:
    """What messages call a file of that kind."""
    return _NOUNS.get(kind, kind.replace("_", " "))


def _top_keys(path: Path) -> set[str]:
    try:
        text = read_text(path)
    except InputError:
        return set()
    lines = re.findall(r"""^( *)(?:\{ *)?["']?(\w+)["']? *:""", text, re.MULTILINE)
    margin = min((len(indent) for indent, _ in lines), default=0)
    return {key for indent, key in lines if len(indent) == margin}
