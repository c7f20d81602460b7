"""The fonts are made here, so that no test depends on those of the machine."""

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from PIL import features

from tests.support import SONAR_CART
from trundle.core import fonts, lettering
from trundle.core.geometry import Pose, Twist
from trundle.hardware.backend import RobotStatus
from trundle.storage.pictures.canvas import text_width, write

SIZE = 20  # pixels to the em, and so 50 of a font's units to the pixel
CACHES = fonts.installed_fonts, fonts.font_with, lettering.lettering, lettering._say_once


def write_font(path, heights):
    """A font in which each character is a bar, of so many pixels' height at SIZE."""
    names = {ord(character): f"u{ord(character):04X}" for character in heights}
    glyphs = {".notdef": TTGlyphPen(None).glyph()}
    for character, height in heights.items():
        pen = TTGlyphPen(None)
        if height:
            pen.moveTo((100, 0))
            for point in (100, 50 * height), (400, 50 * height), (400, 0):
                pen.lineTo(point)
            pen.closePath()
        glyphs[names[ord(character)]] = pen.glyph()
    font = FontBuilder(1000)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap(names)
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (500, 100)))
    font.setupHorizontalHeader(ascent=900, descent=-100)
    font.setupNameTable({"familyName": path.stem, "styleName": "Regular"})
    font.setupPost()
    font.save(path)


@pytest.fixture(autouse=True)
def own_fonts(tmp_path, monkeypatch):
    western = {" ": 0, "u": 2, "ü": 3, "я": 4, "1": 5, "2": 6, "(": 7, ")": 8, "ש": 9, "ב": 10}
    write_font(tmp_path / "a.ttf", western)
    write_font(tmp_path / "b.ttf", {"厨": 12, "م": 13})
    (tmp_path / "DejaVuSans.ttf").write_bytes(b"damaged")
    monkeypatch.setattr(fonts, "font_folders", lambda: [tmp_path, tmp_path / "absent"])
    for cached in CACHES:
        cached.cache_clear()
    yield
    for cached in CACHES:
        cached.cache_clear()


def bars(text):
    """The height of each character that is drawn, from left to right."""
    heights = (np.asarray(lettering.lettering(text, SIZE).mask) > 127).sum(axis=0)
    return [int(height) for height in heights[5::10] if height]


def test_each_character_comes_from_a_font_that_has_it(caplog):
    assert bars("uüя厨 u\u0308") == [2, 3, 4, 12, 3]
    assert not caplog.text


@pytest.mark.parametrize("may_shape", [True, False])
def test_right_to_left_names_are_in_their_order(monkeypatch, may_shape):
    can_shape = may_shape and features.check("raqm")
    monkeypatch.setattr(features, "check", lambda _: can_shape)
    assert bars("u שב 12 u") == [2, 5, 6, 10, 9, 2]
    assert bars("ש (ב) u") == [7, 10, 8, 9, 2]
    assert bars("ש م") == [13, 9]


def test_a_lacking_font_is_told_once_with_its_package(caplog):
    assert np.asarray(lettering.lettering("台所", SIZE).mask).any()
    lettering.lettering("居間", SIZE)
    (record,) = caplog.records
    assert "fonts-noto-cjk" in record.message


def test_pictures_draw_names_within_their_width_and_edges():
    page = np.full((40, 90, 3), 255, np.uint8)
    write(page, "я厨", (10, 30))
    inked = np.flatnonzero((page < 255).any(axis=(0, 2)))
    assert inked[0] >= 10 and 10 + text_width("я厨") - 5 < inked[-1] < 10 + text_width("я厨")
    before = page.copy()
    for far_off in (-500, -500), (500, 500):
        write(page, "я厨", far_off)
    assert (page == before).all()
    write(page, "я厨", (-8, 4))
    assert (page[:4, :8] < 255).any()


def test_ascii_text_looks_for_no_font():
    write(page := np.full((40, 90, 3), 255, np.uint8), "hall", (10, 30))
    assert (page < 255).any()
    assert fonts.installed_fonts.cache_info().misses == 0


@pytest.mark.slow
def test_the_display_shows_a_name_in_any_script(rig):
    robot, shown = rig(SONAR_CART).connected(), []
    for name in "яя", "厨厨":
        robot.backend.tell(RobotStatus(name, 0.8, 3000, 12.5, 0.5, Pose(), Twist()))
        robot.run(1.1)
        shown.append(robot.emulators["oled"].pixels[:16].sum())
    assert 0 < 2 * shown[0] < shown[1]
