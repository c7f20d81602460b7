"""A line of text in any script as pixels, set in whichever installed fonts have its characters."""

import logging
import math
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image, ImageDraw, ImageFont, features

from trundle.core.fonts import font_with, package_with

_ASCENT, _HEIGHT = 1.4, 2.0  # of a line, in ems; tall enough for stacked accents
_LACKING = "\ufffd"  # Pillow's own font draws this as a box
# In a text's bidirectional classes (R right to left, L left to right, D digit, N neutral): from an
# R to the last R, number or pair of brackets before the next L.
_RIGHT_TO_LEFT = re.compile(r"(R(?:[N()]*?(?:\([RDN]*\)|[RD]))*+)")
_BRACKETS = {"(": "(", "[": "(", ")": ")", "]": ")"}
_CLASSES = {"R": "R", "AL": "R", "L": "L", "EN": "D", "AN": "D"}
_SHAPED = range(0x0600, 0x1100)  # Arabic to Myanmar, whose letters change with their neighbours


class Lettering(NamedTuple):
    """Text as a mask in which 255 is ink, and the row of its baseline."""

    mask: Image.Image
    baseline: int


class _Run(NamedTuple):
    """A stretch of text in one font and one direction. With no font it is set in Pillow's own."""

    text: str
    font: Path | None
    is_right_to_left: bool


@lru_cache(maxsize=256)
def lettering(text: str, size: int, is_smooth: bool = True) -> Lettering:
    """Set text at `size` pixels to the em. What no font has is told once, and drawn as a box."""
    text = unicodedata.normalize("NFC", re.sub(r"[\x00-\x1f\ud800-\udfff]", " ", text))
    runs = [_settable(run, size) for run in _runs(text)]
    widths = [font.getlength(part, **layout) for part, font, layout in runs]
    mask = Image.new("L", (math.ceil(sum(widths)) + 1, round(_HEIGHT * size)))
    draw, left, baseline = ImageDraw.Draw(mask), 0.0, round(_ASCENT * size)
    draw.fontmode = "L" if is_smooth else "1"
    for (part, font, layout), width in zip(runs, widths, strict=True):
        draw.text((round(left), baseline), part, 255, font, "ls", **layout)
        left += width
    return Lettering(mask, baseline)


def _runs(text: str) -> Iterator[_Run]:
    """The text's runs from left to right. The line as a whole runs that way, as captions do."""
    clusters = _clusters(text)
    classes = "".join(
        _BRACKETS.get(c) or _CLASSES.get(unicodedata.bidirectional(c[0]), "N") for c in clusters
    )
    for number, stretch in enumerate(_RIGHT_TO_LEFT.split(classes)):
        own, clusters = clusters[: len(stretch)], clusters[len(stretch) :]
        is_right_to_left = number % 2 == 1
        runs = [_Run(part, font, is_right_to_left) for part, font in _by_font(own)]
        yield from runs[::-1] if is_right_to_left else runs


def _clusters(text: str) -> list[str]:
    """Each character together with the marks and joiners that follow it."""
    clusters: list[str] = []
    for character in text:
        if clusters and unicodedata.category(character) in ("Mn", "Mc", "Me", "Cf"):
            clusters[-1] += character
        else:
            clusters.append(character)
    return clusters


def _by_font(clusters: list[str]) -> Iterator[tuple[str, Path | None]]:
    """The text cut where its font must change. A word keeps to one font if any has it all."""
    chosen: list[tuple[str, Path | None]] = []
    for _, group in groupby(clusters, key=lambda cluster: cluster[0].isalpha()):
        word = list(group)
        whole = font_with(_visible("".join(word)))
        chosen += [(c, whole or font_with(_visible(c)) or font_with(c[0])) for c in word]
    for font, run in groupby(chosen, key=lambda pair: pair[1]):
        yield "".join(cluster for cluster, _ in run), font


def _visible(text: str) -> str:
    """The text less its spaces, joiners and variation selectors, which need no glyph."""
    shown = (c for c in text if unicodedata.category(c) not in ("Zs", "Cf"))
    return re.sub("[\ufe00-\ufe0f]", "", "".join(shown))


def _settable(run: _Run, size: int) -> tuple[str, Any, dict[str, Any]]:
    """A run's text, font and layout options, as Pillow's `text` takes them."""
    if run.font is None:
        text, font = "".join(map(_stand_in, _clusters(run.text))), ImageFont.load_default(size)
    elif features.check("raqm"):
        layout = {"direction": "rtl" if run.is_right_to_left else "ltr"}
        return run.text, ImageFont.FreeTypeFont(run.font, size), layout
    else:
        text, font = (
            run.text,
            ImageFont.FreeTypeFont(run.font, size, layout_engine=ImageFont.Layout.BASIC),
        )
        if any(ord(character) in _SHAPED for character in text):
            _say_once("Pillow cannot join the letters of some names; install libfribidi0")
    return _reversed(text) if run.is_right_to_left else text, font, {}


def _reversed(text: str) -> str:
    """Right-to-left text in the order in which it is seen. Numbers keep their own order."""
    backward = "".join(_clusters(text)[::-1]).translate(str.maketrans("()[]", ")(]["))
    return re.sub(r"\d+(?:[.,:]\d+)*", lambda number: number[0][::-1], backward)


def _stand_in(cluster: str) -> str:
    """What Pillow's own font shows for a character: itself, its bare letter, or a box."""
    if not cluster[0].isascii():
        advice = f"install one, such as Debian's {package_with(cluster[0])}"
        _say_once(f"no installed font can draw some of the names in pictures; {advice}")
    bare = unicodedata.normalize("NFKD", cluster)[0]
    return bare if bare.isascii() else _LACKING


@cache
def _say_once(notice: str) -> None:
    logging.getLogger(__name__).warning(notice)
