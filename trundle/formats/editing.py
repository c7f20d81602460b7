"""Changing one value in a YAML text, and nothing else: comments and layout stay."""

from collections.abc import Sequence
from typing import Any

import yaml


def with_value(text: str, path: Sequence[str | int], value: str) -> str:
    """The last key is added if it is absent. A KeyError means that the place is not written out
    where the path leads, as when it is an alias for, or merged from, another."""
    node: Any = yaml.compose(text, yaml.BaseLoader)
    anchored = {
        event.start_mark.index
        for event in yaml.parse(text, yaml.BaseLoader)
        if getattr(event, "anchor", None) and event.start_mark
    }
    for step in path:
        if node.start_mark.index in anchored:
            raise KeyError(step)
        parent = node
        children = node.value if isinstance(step, int) else {k.value: v for k, v in node.value}
        if isinstance(step, str) and step not in children and step is path[-1]:
            return _with_key(text, parent, step, value)
        node = children[step]
    if node.start_mark.index in anchored:
        raise KeyError(path[-1])
    return text[: node.start_mark.index] + value + text[node.end_mark.index :]


def _with_key(text: str, mapping: yaml.MappingNode, key: str, value: str) -> str:
    last_key = mapping.value[-1][0].start_mark
    if mapping.flow_style:
        return f"{text[: last_key.index]}{key}: {value}, {text[last_key.index :]}"
    indent = " " * last_key.column
    return f"{text[: last_key.index]}{key}: {value}\n{indent}{text[last_key.index :]}"
