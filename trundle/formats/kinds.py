"""Which kind of file a YAML file is, told from its top-level keys without parsing it."""

import re
from pathlib import Path

from trundle.errors import InputError
from trundle.formats.files import read_text

# A scenario also has the keys that the other kinds go by, so the order matters.
_TELLTALES = {
    "scenario": ("scenario", "events", "expect", "seeds", "stand_ins"),
    "mission": ("mission", "tree"),
    "robot": ("robot", "drive", "sensors"),
    "world": ("world", "walls", "image", "resolution"),
}


def kind_of(path: Path) -> str | None:
    """None for a file of no known kind, and for one that cannot be read."""
    try:
        text = read_text(path)
    except InputError:
        return None
    lines = re.findall(r"""^( *)\{? *["']?(\w+)["']? *:""", text, re.MULTILINE)
    margin = min((len(indent) for indent, _ in lines), default=0)
    keys = {key for indent, key in lines if len(indent) == margin}
    if keys & {"scenario", "mission", "robot", "world", "tree", "walls", "drive", "image"}:
        return next(kind for kind, telltales in _TELLTALES.items() if keys & set(telltales))
    return None
