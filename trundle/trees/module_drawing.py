"""A run's modules and keys, as text and as Graphviz dot."""

import json

from trundle.core.module_graph import ModuleGraph
from trundle.core.modules import MODULES


def modules_as_text(graph: ModuleGraph) -> str:
    """The modules as text, in the order in which they run, with the keys that each uses."""
    lines = []
    for name in graph.modules:
        rate = MODULES[name].rate
        lines.append(f"{name} ({rate:g} Hz)" if rate else name)
        lines += [f"  {use:15} {', '.join(keys)}" for use, keys in _uses(graph, name) if keys]
    return "\n".join(lines) + "\n"


def modules_as_dot(graph: ModuleGraph) -> str:
    """The graph as Graphviz dot: modules are boxes, and keys are plain words between them."""
    styles = {
        "reads": "",
        "reads previous": "style=dashed, constraint=false",
        "updates": "dir=both",
    }
    lines = ["digraph modules {", "  node [shape=plaintext, fontname=Helvetica];"]
    for name in graph.modules:
        box = json.dumps(f"module {name}")
        lines.append(
            f'  {box} [label="{name}", shape=box, style="rounded,filled", fillcolor="#dbe7f5"];'
        )
        for use, keys in _uses(graph, name):
            for key in map(json.dumps, keys):
                lines.append(
                    f"  {key} -> {box} [{styles[use]}];" if use in styles else f"  {box} -> {key};"
                )
    return "\n".join([*lines, "}"]) + "\n"


def _uses(graph: ModuleGraph, name: str) -> list[tuple[str, list[str]]]:
    ports = graph.modules[name]
    held = graph.given.union(*(other.writes for other in graph.modules.values()))
    uses = {
        "reads": ports.reads,
        "reads previous": ports.reads_previous,
        "updates": ports.updates,
        "writes": ports.writes,
    }
    return [(use, [key for key in keys if key in held]) for use, keys in uses.items()]
