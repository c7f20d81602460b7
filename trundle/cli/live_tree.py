"""`--tree`: py_trees' own picture of the tree, and the blackboard, for a terminal."""

import re

from py_trees import display
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from trundle.cli.progress import Display
from trundle.trees.run import Run

# Digits beyond the third, and the names of types and fields.
_CLUTTER = re.compile(r"(?<=\.\d{3})\d+|\b(Pose|Twist|VelocityRequest)\b|\b\w+=")


class LiveTree(Display):
    """A display of the tree and the blackboard, side by side under the progress line.

    Branches that the last tick did not reach are folded, so that the tree fits a screen.
    """

    def draw(self, run: Run, line: Text) -> RenderableType:
        visited = {node.id: status for node, status in run.ticked.items()}
        tree = display.unicode_tree(run.tree.root, show_only_visited=True, visited=visited)
        keys = sorted(run.namespace.shown().items())
        lines = (f"{key}: {getattr(value, 'summary', value)}" for key, value in keys)
        board = _CLUTTER.sub("", "\n".join(["Blackboard Data", *lines]))
        sides = Table.grid(padding=(0, 2), expand=True)
        sides.add_column(no_wrap=True, ratio=1)
        sides.add_column(no_wrap=True, ratio=1)
        sides.add_row(Text.from_ansi(tree), Text.from_ansi(board))
        return Group(line, sides)
