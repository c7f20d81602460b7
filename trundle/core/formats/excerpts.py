"""Mistakes told together with the lines that they are on."""

import re
from functools import cache
from pathlib import Path

from trundle.core.errors import InputError
from trundle.core.formats.files import is_file, read_text

_WIDEST = 160  # characters of a line that are shown


def with_excerpts(error: InputError) -> str:
    """An error's text for the terminal, with the source line quoted under each mistake."""

    @cache
    def lines_of(source: str) -> list[str]:
        try:
            return read_text(Path(source)).split("\n") if is_file(Path(source)) else []
        except InputError:
            return []

    told = []
    for mistake in error.mistakes:
        told.append(str(mistake))
        number = mistake.place.line
        if number and number <= len(lines := lines_of(mistake.place.source)):
            told.append(f"{number:6} | {lines[number - 1][:_WIDEST]}")
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", "\n".join(told))  # none for the terminal
