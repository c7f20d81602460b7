"""The byte vectors of the devices' documents, against the drivers and against the emulators."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import SHARED, needs_shared_data
from trundle.core.geometry import Twist
from trundle.hardware.backend import LEFT_BEAM, NEAR_FIELD, RIGHT_BEAM
from trundle.hardware.drivers import gx2, ld06, mcp3021, roomba, rplidar, txt1, urg
from trundle.hardware.drivers.encoders import Odometer
from trundle.hardware.drivers.rplidar_samples import Capsules, Nodes
from trundle.hardware.drivers.serial_line import take_frames, take_sentences, xor_of
from trundle.hardware.real.inbox import Inbox
from trundle.hardware.real.wiring import Wiring
from trundle.hardware.shipped_devices import Txt1

ROOMBA_FRAME = bytes([19, 5, 29, 2, 25, 13, 0, 163])
GAINS_TAKEN = bytes.fromhex("FA FB 01 70 3C 70 3C")


def captured(name):
    return bytes.fromhex((SHARED / "packets" / f"{name}.hex").read_text())


@pytest.fixture
def talk(rig, bench):
    """Sends bytes to an emulator with no driver between, and returns what comes back."""

    def open_line(robot, device, *changes):
        robot = rig(robot, *changes)
        spec = robot.emulators[device].spec
        line = bench.enter_context(
            Wiring().serial(robot.chassis.board.path_of(spec.port), spec.baud)
        )

        def say(message, seconds=0.05):
            line.write(message)
            for _ in range(round(20 * seconds)):
                robot.backend.rig.step()
            return b"".join(iter(lambda: line.read(4096), b""))

        say.robot, say.device, say.line = robot, robot.emulators[device], line
        return say

    return open_line


@pytest.mark.parametrize(
    ("command", "request_", "descriptor", "size"),
    [
        (rplidar.STOP, "A5 25", "", 0),
        (rplidar.RESET, "A5 40", "", 0),
        (rplidar.SCAN, "A5 20", "A5 5A 05 00 00 40 81", 0),
        (rplidar.EXPRESS_SCAN, "A5 82 05 00 00 00 00 00 22", "A5 5A 54 00 00 40 82", 0),
        (rplidar.GET_INFO, "A5 50", "A5 5A 14 00 00 00 04", 20),
        (rplidar.GET_HEALTH, "A5 52", "A5 5A 03 00 00 00 06", 3),
        (rplidar.GET_SAMPLERATE, "A5 59", "A5 5A 04 00 00 00 15", 4),
    ],
)
def test_rplidar_requests_and_descriptors(talk, command, request_, descriptor, size):
    assert rplidar.request(command) == bytes.fromhex(request_)
    reply = talk("vacuum", "rplidar")(bytes.fromhex(request_))
    assert (reply[:7], len(reply[7:])) == (bytes.fromhex(descriptor), size)
    if descriptor:
        assert rplidar.reply_to(command)(bytearray(b"Model: 18\r\n\xa5" + reply)) == reply[7:]


def test_rplidar_prints_a_banner_after_a_reset(talk):
    assert talk("vacuum", "rplidar")(b"\xa5\x40", 1).startswith(b"RP LIDAR System.\r\nFirmware")


def test_a_port_is_opened_with_the_lidars_motor_on(talk):
    assert talk("vacuum", "rplidar").line.dtr is False


def successor(start=b"\xdb\x54"):
    """Only its first four bytes are known, so its last is chosen to make the checksum right."""
    return b"\xae\x5a" + start + bytes(79) + bytes([xor_of(start) ^ 0xAE])


@needs_shared_data
def test_a_captured_express_capsule():
    capsule = captured("rplidar_express")
    assert xor_of(capsule[2:]) == 0x0C
    samples = Capsules(250e-6).take(bytearray(capsule + successor()), now=0.0)
    assert samples.metres[:2].tolist() == [0.607, 0.604]
    assert samples.degrees[:2] == pytest.approx([318.53, 319.13], abs=0.005)


@needs_shared_data
@pytest.mark.parametrize(
    "after", [b"\0" + successor(), successor(b"\xdb\xd4"), successor()[:-1] + b"\0" + successor()]
)
def test_a_held_capsule_is_dropped_after_bad_sync_a_start_flag_or_a_bad_checksum(after):
    assert Capsules(250e-6).take(bytearray(captured("rplidar_express") + after), 0.0) is None


def test_random_bytes_hardly_ever_pass_for_standard_nodes():
    samples = Nodes(500e-6).take(bytearray(np.random.default_rng(0).bytes(50_000)), 0.0)
    assert samples is None or len(samples.metres) <= 1


@needs_shared_data
def test_a_captured_ld06_packet():
    packet = captured("ld06")
    assert ld06.is_sound(packet) and not ld06.is_sound(packet[:9] + b"\0" + packet[10:])
    fields = np.frombuffer(packet, ld06.PACKET)
    assert (fields["speed"], fields["ms"], fields["points"]["intensity"][0, 0]) == (2152, 6714, 228)
    degrees, metres = ld06.decode(fields)
    assert (degrees[0], degrees[-1], metres[0]) == pytest.approx((324.27, 334.70, 0.224))
    assert np.diff(degrees) == pytest.approx([10.43 / 11] * 11)


def test_the_roombas_example_frame(talk):
    received = bytearray(b"\x13\x05" + ROOMBA_FRAME)
    assert list(take_frames(received, b"\x13\x05", 8, roomba.adds_up)) == [ROOMBA_FRAME]
    say = talk("vacuum", "roomba")
    say.device.packets[29] = 537
    assert say(bytes([128, 148, 2, 29, 13]))[:8] == ROOMBA_FRAME


def test_the_roomba_takes_right_before_left_and_only_once_started_and_safe(talk):
    say, drive = talk("vacuum", "roomba"), bytes([145, 0, 120, 255, 196])
    say(bytes([131]) + drive + bytes([128]) + drive)
    assert say.robot.chassis.wheel_speeds == (0, 0)
    say(bytes([131]) + drive)
    assert say.robot.chassis.wheel_speeds == pytest.approx((-0.057, 0.114))


@pytest.mark.parametrize(
    ("character", "beams"),
    [
        (172, LEFT_BEAM | RIGHT_BEAM),
        (161, NEAR_FIELD),
        (168, LEFT_BEAM),
        (164, RIGHT_BEAM),
        (242, NEAR_FIELD),
        (252, LEFT_BEAM | RIGHT_BEAM),
        (162, 0),
        (0, 0),
    ],
)
def test_dock_characters(character, beams):
    assert roomba.dock_beams(character, red_on_left=True) == beams


def test_counters_wrap():
    odometer = Odometer(Inbox(), 0.44456e-3, bits=16)
    odometer.travel_at((32_760, -32_760))
    assert odometer.travel_at((-32_766, 32_766)) == pytest.approx((4.4456e-3, -4.4456e-3))


@pytest.mark.parametrize(("answer", "code"), [("0FFC", 1023), ("F803", 512), ("0004", 1)])
def test_the_converters_layout(answer, code):
    assert mcp3021.code_of(bytes.fromhex(answer)) == code


def test_scip_vectors(talk):
    assert urg.millimetres(np.array(list(b"1Dh"))) == [5432]
    assert urg.is_sound(b"00P") and urg.is_sound(b"99b") and not urg.is_sound(b"00Q")
    assert urg.parameters_in(b"DMIN:20;4\nDMAX:5600;4\n") == {"DMIN": "20"}
    assert urg.STREAM == b"MD0044072501000\n"
    say = talk("txt1", "urg")
    assert say(b"PP\n") == b""
    assert say(b"SCIP2.0\n") == b"SCIP2.0\n0\n\n"
    assert b"\nDMIN:20;4\n" in say(b"PP\n")
    assert say(urg.STREAM, 0.3).startswith(urg.STREAM + b"00P\n\n" + urg.STREAM + b"99b\n")


def test_gx2_vectors(talk):
    assert (gx2.START_STREAM.hex(), gx2.STOP_STREAM.hex()) == ("c4c129c2", "fa")
    say = talk("txt1", "gx2")
    record = say(b"\xc2")
    assert (len(record), record[0], int.from_bytes(record[29:])) == (31, 0xC2, sum(record[:29]))
    assert len(say(gx2.START_STREAM)) == 8 + 5 * 31
    assert say(gx2.STOP_STREAM) == b""


@pytest.mark.parametrize(
    ("twist", "frame"),
    [
        (Twist(0.5, 0.75), "FA FB 04 67 01 F4 02 EE 5B ED"),
        (Twist(), "FA FB 04 67 00 00 00 00 67 00"),
        (Twist(-0.5, -0.75), "FA FB 04 67 FE 0C FD 12 74 E9"),
    ],
)
def test_txt1_velocity_frames(talk, twist, frame):
    frame = bytes.fromhex(frame)
    assert txt1.velocity_frame(twist) == frame
    say = talk("txt1", "txt1")
    say(frame)
    assert not any(say.robot.chassis.wheel_speeds), "its gains start at zero"
    assert GAINS_TAKEN in say(txt1.frame(txt1.GAINS, "3i", 1000, 0, 0))
    say(frame[:-2] + frame[:-3:-1])
    assert not any(say.robot.chassis.wheel_speeds), "the checksum's high byte comes first"
    say(frame)
    assert say.robot.chassis.command.velocity == pytest.approx(twist)


def test_txt1_acknowledgement_and_halt():
    assert list(txt1.take_messages(bytearray(b"\xfa\xfb\xf0" + GAINS_TAKEN))) == [(0x70, b"\x3c")]
    assert txt1.velocity_frame(Twist()) * 2 == Txt1.stop_message * 2


def test_txt1_stops_on_one_velocity_frame_a_second(talk):
    say = talk("txt1", "txt1")
    say(txt1.frame(txt1.GAINS, "3i", 1000, 0, 0))
    say(2 * txt1.velocity_frame(Twist(0.2)), 1)
    assert all(say.robot.chassis.wheel_speeds)
    say(txt1.velocity_frame(Twist(0.2)), 1)
    assert not any(say.robot.chassis.wheel_speeds)


def test_the_encoder_boards_documented_line():
    received = bytearray(b"5*11\r\n$ENC,1520,-37*67\r\n$ENC,1521,-37*67\r\n$EN")
    assert list(take_sentences(received)) == ["ENC,1520,-37"]
    assert received == b"$EN"


@given(st.binary(max_size=600))
def test_parsers_take_any_bytes_and_keep_few(garbage):
    parsers = [
        lambda received: Capsules(250e-6).take(received, 0.0),
        lambda received: Nodes(500e-6).take(received, 0.0),
        lambda received: list(take_frames(received, b"\x54\x2c", 47, ld06.is_sound)),
        lambda received: list(txt1.take_messages(received)),
        lambda received: list(take_sentences(received)),
    ]
    for parse in parsers:
        parse(received := bytearray(garbage))
        assert len(received) <= 256
    assert not (urg.ranges_in(garbage) < math.inf).any()
