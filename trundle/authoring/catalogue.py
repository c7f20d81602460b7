"""The catalogue of missions, behaviours, robots and worlds, both shipped and from plugins."""

from collections.abc import Iterator
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Literal, NamedTuple, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from trundle.behaviours.registry import LEAVES, LeafKind
from trundle.core.errors import Mistakes
from trundle.core.formats.documents import load_document
from trundle.core.formats.files import Shelf
from trundle.core.formats.schema import check
from trundle.core.units import dimension_of
from trundle.hardware.profile import ROBOTS, load_profile
from trundle.sim.loading import RANDOM, WORLDS
from trundle.sim.world_file import world_model
from trundle.trees.mission_file import MISSIONS, SUBTREES, MissionFile

_WORDS: dict[object, str] = {
    Path: "a file",
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    NoneType: "none",
}


class Entry(NamedTuple):
    """One item of the catalogue. Each parameter is written as "name: default"."""

    name: str
    parameters: list[str]
    description: str


def catalogue() -> dict[str, list[Entry]]:
    """The entries under each heading: missions, subtrees, actions, conditions, robots, worlds."""
    kinds = sorted(LEAVES.values(), key=lambda kind: kind.name)
    return {
        "missions": list(_missions(MISSIONS)),
        "subtrees": list(_missions(SUBTREES)),
        "actions": [_behaviour(kind) for kind in kinds if not kind.is_condition],
        "conditions": [_behaviour(kind) for kind in kinds if kind.is_condition],
        "robots": [Entry(name, [], load_profile(name).description) for name in ROBOTS.names()],
        "worlds": [Entry(name, [], _world_description(name)) for name in WORLDS.names()],
    }


def reference() -> str:
    """The Markdown text of docs/behaviours.md."""
    lines = ["# Behaviours", "", "Written by `trundle list --markdown`; `make docs` renews it."]
    for heading, entries in catalogue().items():
        if heading not in ("robots", "worlds"):
            lines += [
                "",
                f"## {heading.title()}",
                "",
                "| Name | Parameters | Does |",
                "| --- | --- | --- |",
            ]
            for name, parameters, description in entries:
                cells = (f"`{name}`", "<br>".join(f"`{p}`" for p in parameters), description)
                lines.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
    return "\n".join(lines) + "\n"


def _missions(shelf: Shelf) -> Iterator[Entry]:
    for name in shelf.names():
        outline = MissionFile.read(shelf.find(name), Mistakes()).outline
        yield Entry(name, [f"{k}: {v}" for k, v in outline.parameters.items()], outline.description)


def _behaviour(kind: LeafKind) -> Entry:
    parameters = [
        f"{name}: {_default(field)}" for name, field in kind.parameters.model_fields.items()
    ]
    needs = f" Needs {' and '.join(kind.needs)}." if kind.needs else ""
    return Entry(kind.name, parameters, kind.description + needs)


def _default(field: FieldInfo) -> str:
    dimension = dimension_of(field.metadata)
    if field.is_required():
        return f"<{dimension.name if dimension else _in_words(field.annotation)}>"
    if field.default is None:
        return "<optional>"
    if dimension and isinstance(field.default, int | float):
        return dimension.write(field.default)
    return str(field.default).lower() if isinstance(field.default, bool) else str(field.default)


def _in_words(annotation: object) -> str:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _in_words(parts[0])
    if origin is Literal:
        return f"one of {', '.join(map(str, parts))}"
    if origin in (Union, UnionType):
        return " or ".join(map(_in_words, parts))
    return _WORDS.get(origin or annotation, "a value")


def _world_description(name: str) -> str:
    if name == RANDOM:
        return "A furnished home made from the seed, sometimes with stairs."
    return load_document(
        WORLDS.find(name), lambda document: check(world_model(), document)
    ).description
