import pytest

from trundle.hardware.profile import ROBOTS


@pytest.mark.slow
def test_it_is_calibrated_and_then_drives_through_its_drivers(trundle, bench):
    assert trundle("calibrate --robot tabletop --emulated").returncode == 0
    old, new = ROBOTS.find("tabletop").read_text(), (bench.folder / "tabletop.yaml").read_text()
    assert sum(a != b for a, b in zip(old.split("\n"), new.split("\n"), strict=True)) == 3
    assert trundle("calibrate --robot tabletop --emulated").returncode == 2
    assert trundle("calibrate --robot tabletop.yaml --emulated --seed 1").returncode == 0
    assert (bench.folder / "tabletop.yaml").read_text() != new
    assert (bench.folder / "tabletop.yaml.before-emulation").read_text() == new
    assert trundle("run circle --robot tabletop.yaml --world test-floor --emulated").returncode == 0
