"""The fonts that are installed, and which of them has a character."""

import os
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from PIL import ImageFont

_SUFFIXES = (".ttf", ".otf", ".ttc")
_PREFERRED = ("dejavusans.", "notosans-regular.", "liberationsans-regular.", "arial.", "segoeui.")
_STYLES = ("bold", "italic", "oblique", "light", "thin", "black", "condensed", "mono", "serif")
_NO_CHARACTER = "\U0010ffff"  # a font draws this as it draws any that it lacks
_PROBE_SIZE = 24  # pixels
_CJK = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "BOPOMOFO", "IDEOGRAPHIC", "FULLWIDTH")


def font_folders() -> list[Path]:
    """Where Linux, macOS and Windows keep fonts."""
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 (it never raises)
    shared = os.environ.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share"
    own = os.environ.get("XDG_DATA_HOME") or home / ".local/share"
    return [
        *(Path(folder, "fonts") for folder in (own, *shared.split(":")) if folder),
        home / ".fonts",
        *(Path(root, "Library/Fonts") for root in (home, "/", "/System")),
        Path(os.environ.get("WINDIR", "/Windows"), "Fonts"),
    ]


@cache
def installed_fonts() -> tuple[Path, ...]:
    """Every font file, with plain sans-serif faces first."""
    files = (path for folder in font_folders() for path in folder.rglob("*"))
    return tuple(sorted((path for path in files if path.suffix.lower() in _SUFFIXES), key=_rank))


def _rank(path: Path) -> tuple[int, int, str]:
    name = path.name.lower()
    preference = (n for n, start in enumerate(_PREFERRED) if name.startswith(start))
    return next(preference, len(_PREFERRED)), sum(style in name for style in _STYLES), name


@lru_cache(maxsize=4096)
def font_with(characters: str) -> Path | None:
    """The best installed font that has all these characters, or None."""
    return next((path for path in installed_fonts() if _has(path, characters)), None)


def _has(path: Path, characters: str) -> bool:
    try:
        font = ImageFont.FreeTypeFont(path, _PROBE_SIZE, layout_engine=ImageFont.Layout.BASIC)
        lacking = _glyph(font, _NO_CHARACTER)
        return all(_glyph(font, character) != lacking for character in set(characters))
    except OSError:  # it is damaged, or has only bitmaps of one size
        return False


def _glyph(font: ImageFont.FreeTypeFont, character: str) -> tuple[float, bytes]:
    return font.getlength(character), bytes(font.getmask(character))


def package_with(character: str) -> str:
    """The Debian package that is most likely to have a font with that character."""
    name = unicodedata.name(character, "")
    if any(script in name for script in _CJK):
        return "fonts-noto-cjk"
    return "fonts-symbola" if unicodedata.category(character) == "So" else "fonts-noto-core"
