"""Changing one value or item in a YAML text, and nothing else: comments and layout stay."""

import json
import re
from collections.abc import Sequence
from typing import Any

import yaml


def with_value(text: str, path: Sequence[str | int], value: str) -> str:
    """The text with `value` at the end of a path of keys and indices.

    The last key is added if it is absent. A KeyError means that the value is not written out where
    the path leads, as when it is an alias for, or merged from, another.
    """
    node: Any = yaml.compose(text, yaml.BaseLoader)
    anchored = {
        event.start_mark.index
        for event in yaml.parse(text, yaml.BaseLoader)
        if getattr(event, "anchor", None) and event.start_mark
    }
    for depth, step in enumerate(path, 1):
        if node.start_mark.index in anchored:
            raise KeyError(step)
        parent = node
        children = node.value if isinstance(step, int) else {k.value: v for k, v in node.value}
        if isinstance(step, str) and step not in children and depth == len(path):
            return _with_key(text, parent, step, value)
        node = children[step]
    if node.start_mark.index in anchored:
        raise KeyError(path[-1])
    return text[: node.start_mark.index] + value + text[node.end_mark.index :]


def _with_key(text: str, mapping: yaml.MappingNode, key: str, value: str) -> str:
    last_key = mapping.value[-1][0].start_mark
    if mapping.flow_style:
        return f"{text[: last_key.index]}{key}: {value}, {text[last_key.index :]}"
    indent, first_value = " " * last_key.column, mapping.value[0][1]
    if len(mapping.value) == 1 and isinstance(first_value, yaml.ScalarNode):  # it says what this is
        return _with_line(text, first_value.end_mark.index, f"{indent}{key}: {value}")
    return f"{text[: last_key.index]}{key}: {value}\n{indent}{text[last_key.index :]}"


def with_item(text: str, key: str, item: str) -> str:
    """Add an item, written on one line, to the list at a top-level key, which may be absent."""
    root: Any = yaml.compose(text, yaml.BaseLoader)
    items, margin = _value_at(root, key), " " * root.start_mark.column
    if items is None and root.flow_style:
        return _with_key(text, root, key, f"[{item}]")
    if items is None:
        end = root.end_mark.index
        before = text[:end].rstrip("\n")
        return f"{before}\n\n{margin}{key}:\n{margin}  - {item}\n{text[end:]}"
    if isinstance(items, yaml.ScalarNode):  # the key stands alone
        if root.flow_style:
            return with_value(text, [key], f" [{item}]")
        return _with_line(text, items.end_mark.index, f"{margin}  - {item}")
    if not items.flow_style:
        _, end = _block_items(text, items)[-1]
        return _with_line(text, end, f"{' ' * items.start_mark.column}- {item}")
    end = items.value[-1].end_mark.index if items.value else items.start_mark.index + 1
    return f"{text[:end]}{', ' if items.value else ''}{item}{text[end:]}"


def without_item(text: str, key: str, index: int) -> str:
    """The text without one item of the list at a top-level key.

    If the item has lines of its own, they go too, with the comments on them.
    """
    items = _value_at(yaml.compose(text, yaml.BaseLoader), key)
    if not items.flow_style:
        start, end = _block_items(text, items)[index]
        return text[: text.rfind("\n", 0, start) + 1] + text[_next_line(text, end) :]
    item = items.value[index]
    before, after = text[: item.start_mark.index], text[item.end_mark.index :]
    if comma := re.match(r"((?:\s|#.*\n)*), *", after):
        return before + comma[1].lstrip(" ") + after[comma.end() :]
    return re.sub(r", *\Z", "", before) + after


def as_scalar(words: str) -> str:
    """The words as a YAML scalar: quoted, unless every YAML reader would read them as text."""
    is_plain = re.fullmatch(r"[^\W\d_][\w ()-]*", words) and yaml.safe_load(words) == words
    return words if is_plain else json.dumps(words, ensure_ascii=False)


def _value_at(mapping: Any, key: str) -> Any:
    return next((value for name, value in mapping.value if name.value == key), None)


def _block_items(text: str, items: yaml.SequenceNode) -> list[tuple[int, int]]:
    """Each item's span in the text, from its dash to its last character.

    A node's own end mark will not do, as it lies past any comments that follow.
    """
    spans: list[tuple[int, int]] = []
    for token in yaml.scan(text, yaml.BaseLoader):
        start, end = token.start_mark.index, token.end_mark.index
        if not items.start_mark.index <= start < items.end_mark.index or start == end:
            continue
        is_dash = isinstance(token, yaml.BlockEntryToken)
        if not spans or (is_dash and token.start_mark.column == items.start_mark.column):
            spans.append((start, end))
        else:
            spans[-1] = spans[-1][0], end
    return spans


def _next_line(text: str, end: int) -> int:
    return text.find("\n", end - 1) + 1 or len(text)


def _with_line(text: str, after: int, line: str) -> str:
    place = _next_line(text, after)
    return text[:place].removesuffix("\n") + f"\n{line}\n{text[place:]}"
