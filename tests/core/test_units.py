import math

import pytest

from trundle.core import units


@pytest.mark.parametrize(
    ("dimension", "written", "value"),
    [
        (units.LENGTH, "30 cm", 0.3),
        (units.LENGTH, "30CM", 0.3),
        (units.LENGTH, "1e-3", 0.001),
        (units.LENGTH, -2, -2),
        (units.ANGLE, "90 deg", math.pi / 2),
        (units.DURATION, "2 min", 120),
        (units.SHARE, "20%", 0.2),
        (units.ACCELERATION, "0.5 m/s²", 0.5),
    ],
)
def test_quantities_become_si(dimension, written, value):
    assert dimension.parse(written) == pytest.approx(value)


@pytest.mark.parametrize(
    ("written", "cause"),
    [("3 s", "use m, cm, mm"), ("0,5", "point"), ("nan", "not a length"), ("1e999", "too large")],
)
def test_bad_lengths_say_why(written, cause):
    with pytest.raises(ValueError, match=cause):
        units.LENGTH.parse(written)


def test_a_share_without_its_percent_sign_is_refused():
    with pytest.raises(ValueError, match="20%"):
        units.parse_share("20")
