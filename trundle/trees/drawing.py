"""A tree as text, as Graphviz dot, and as SVG."""

import re
from typing import NamedTuple
from xml.sax.saxutils import escape

from py_trees.behaviour import Behaviour

from trundle.trees.tree import Tree

# How the SVG and DOT files of a tree, and that of its modules, begin.
SIGNATURE = (
    rb'^<svg [^>]* font-family="monospace" font-size="13">\n<rect width'
    rb"|^digraph mission {\n  ordering=out; |^digraph modules {\n  node .shape=plaintext, "
)
_FILLS = {"condition": "#fbeab4", "action": "#cdeccb", "flow": "#dbe7f5"}
# SVG pixels: row pitch, indent, letter width, box height
_ROW, _INDENT, _LETTER, _BOX = 32, 28, 7.9, 24


class _Row(NamedTuple):
    """One line of a drawing. `parent` is the index of the parent's row."""

    label: str
    fill: str
    parent: int | None
    branches: tuple[bool, ...]  # for each level above, whether more siblings follow


def as_text(tree: Tree, fold: bool = False) -> str:
    """The tree as indented text, a node a line. With `fold`, each subtree is one line."""
    lines = []
    for row in _rows(tree, fold):
        stems = ["│  " if more else "   " for more in row.branches[:-1]]
        fork = ["├─ " if more else "└─ " for more in row.branches[-1:]]
        lines.append("".join([*stems, *fork, row.label]))
    return "\n".join(lines) + "\n"


def as_dot(tree: Tree, fold: bool = False) -> str:
    """The tree as Graphviz dot. With `fold`, each subtree is one node."""
    lines = [
        "digraph mission {",
        "  ordering=out; rankdir=LR;",
        '  node [shape=box, style="rounded,filled", fontname=Helvetica];',
    ]
    for index, row in enumerate(_rows(tree, fold)):
        label = row.label.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        lines.append(f'  n{index} [label="{label}", fillcolor="{row.fill}"];')
        if row.parent is not None:
            lines.append(f"  n{row.parent} -> n{index};")
    return "\n".join([*lines, "}"]) + "\n"


def as_svg(tree: Tree, fold: bool = False) -> str:
    """The tree as an SVG of indented boxes. With `fold`, each subtree is one box."""
    shapes, right = [], 0.0
    rows = _rows(tree, fold)
    for index, row in enumerate(rows):
        x, y = 10 + _INDENT * len(row.branches), 10 + _ROW * index
        width = round(_LETTER * len(row.label) + 16)
        right = max(right, x + width)
        if row.parent is not None:
            stem = f"M{x - _INDENT / 2} {10 + _ROW * row.parent + _BOX}V{y + _BOX / 2}H{x}"
            shapes.append(f'<path d="{stem}" fill="none" stroke="#8892a0"/>')
        shapes.append(
            f'<rect x="{x}" y="{y}" width="{width}" height="{_BOX}" rx="6" fill="{row.fill}"/>'
            f'<text x="{x + 8}" y="{y + 16}">{escape(row.label)}</text>'
        )
    size = f'width="{right + 10:.0f}" height="{_ROW * len(rows) + 12}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="monospace" font-size="13">'
    return "\n".join([head, f'<rect {size} fill="white"/>', *shapes, "</svg>"]) + "\n"


def _rows(tree: Tree, fold: bool) -> list[_Row]:
    """The rows to draw, from the top down.

    A subtree is one row if `fold` is set, or if it has been drawn alike already. So is an action
    that is made of nodes, as those that drive a path are.
    """
    rows: list[_Row] = []
    drawn: set[tuple[str, ...]] = set()

    def add(node: Behaviour, parent: int | None, branches: tuple[bool, ...]) -> None:
        role = f"{tree.role_of(node)}: " if tree.role_of(node) else ""
        index, subtrees = len(rows), tree.origins[node].subtrees
        if subtrees and node.children:
            content = tuple(_label(tree, below) for below in node.iterate())
            if fold or content in drawn:
                label = _printable(f"{role}use: {subtrees[0]}") + ("" if fold else " (as above)")
                rows.append(_Row(label, _FILLS["flow"], parent, branches))
                return
            drawn.add(content)
        rows.append(_Row(role + _label(tree, node), _FILLS[tree.kind_of(node)], parent, branches))
        if node.children and tree.origins[node].kind:
            if fold or (parts := tuple(child.name for child in node.children)) in drawn:
                return
            drawn.add(parts)
        for child in node.children:
            add(child, index, (*branches, child is not node.children[-1]))

    add(tree.root, None, ())
    return rows


def _label(tree: Tree, node: Behaviour) -> str:
    origin = tree.origins[node]
    label = node.name
    label += f" ({origin.settings})" if origin.settings else ""
    label += f" [{origin.subtrees[0]}]" if origin.subtrees else ""
    return _printable(label)


def _printable(label: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]", " ", label)
