"""The TCP port, the client, and who is let in. All of it is on loopback."""

import http.client

import numpy as np
import pytest

from tests.stations import PATIENCE, Station, replies, wait_until
from tests.support import ROOM
from trundle import Client
from trundle.station.access import BURST, MOST_ORDER_BYTES, Access
from trundle.station.framing import MESSAGE_END, MESSAGE_START, Unframer, framed

TOKEN = "open+sesame&co"


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("served")).joinpath("room.yaml").write_text(ROOM)
    with Station("serve --world room.yaml --speed 10", folder) as station:
        station.client().close()
        yield station


def get(station, path="/", **headers):
    connection = http.client.HTTPConnection("127.0.0.1", station.port, timeout=PATIENCE)
    connection.request("GET", path, headers=headers)
    response = connection.getresponse()
    connection.close()
    return response


@pytest.mark.slow
def test_the_client_drives_and_fetches_arrays(station):
    running = station("serve --world room.yaml --speed 20")
    with running.client() as robot:
        for kind, amount in (("LINEAR", -300), ("ROTATION", 180)):
            robot.order("CORRECTED_MOVE_ORDER", mvt_type=kind, distance=amount)
        moved = robot.order("CORRECTED_MOVE_ORDER", mvt_type="LINEAR", distance=700)
        assert moved.result(PATIENCE)["status"] == "success"
        wait_until(lambda: abs(robot.telemetry["x"] + 1000) < 30)
        assert robot.status["mode"] == "MANUAL"
        robot.order("CONFIGURATION", parameter="SAMPLE_SIZE", value=50)
        points = robot.order("SCAN_REQUEST", MAX_RANGE=1500).result(PATIENCE)["array"]
        assert points.shape == (50, 2)
        assert 1000 < np.hypot(*points.T).min() < np.hypot(*points.T).max() <= 1500
        floor = robot.order("MAP_REQUEST").result(PATIENCE)
        free = (floor["array"] == 0).sum() * floor["resolution"] ** 2 / 1e6
        assert free == pytest.approx(6.7, rel=0.08)
        assert running.stop() == 0
        with pytest.raises(OSError):
            robot.order("MAP_REQUEST").result(PATIENCE)


def test_frames_may_arrive_in_any_pieces():
    unframer, stream = Unframer(100), framed({"N": 1}) + b"\n" + framed({"N": 2})
    found = [message for byte in stream for message in unframer.messages(bytes([byte]))]
    assert found == [b'{"N": 1}', b'{"N": 2}']


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "not JSON"),
        ("[1]", "a JSON object"),
        ('{"type": "DANCE", "N": 7}', "unknown type 'DANCE'"),
        ('{"type": "save", "N": 7}', "unknown type 'save'"),
        ('{"type": "SET_WAYPOINT", "N": 7, "x": NaN, "y": 0}', "x: Input should be a finite"),
        ('{"type": "MODE_CHANGE", "N": 7, "mode": "FAST"}', "'MANUAL', 'SEMI' or 'AUTO'"),
        ('{"type": "CONFIGURATION", "N": 7, "parameter": "SPEED", "value": -1}', "SPEED:"),
        ('{"type": "CONFIGURATION", "N": 7, "parameter": "MISSION", "value": "../m"}', "outside"),
    ],
)
def test_a_bad_order_is_refused_and_the_link_goes_on(served, text, cause):
    with served.socket() as link:
        link.sendall(MESSAGE_START + text.encode() + MESSAGE_END)
        link.sendall(framed({"type": "HALT_OVERRIDE", "N": 8}))
        answers = replies(link)
        refusal = next(answers)
        assert (refusal["type"], refusal["N"]) == ("ERROR", 7 if "N" in text else None)
        assert cause in refusal["message"]
        assert next(answers)["N"] == 8


@pytest.mark.parametrize(
    ("sent", "cause"),
    [
        (b"POST / HTTP/1.1\r\n\r\n" + framed({"type": "HALT_OVERRIDE"}), "starts with the line"),
        (MESSAGE_START + b" " * 2 * MOST_ORDER_BYTES, "4,096 bytes at most"),
    ],
    ids=["a web request", "too long"],
)
def test_what_is_not_a_frame_ends_the_link(served, sent, cause):
    with served.socket() as link:
        link.sendall(sent)
        (refusal,) = replies(link)
        assert cause in refusal["message"]


def test_a_flood_is_refused_but_never_a_halt(served):
    with served.client() as robot:
        flood = [robot.order("SCAN_REQUEST", SAMPLE_SIZE=1) for _ in range(BURST)]
        assert robot.order("HALT_OVERRIDE").result(PATIENCE)["status"] == "success"
        assert flood[0].result()["type"] == "SCAN_DATA"
        assert any("messages a second" in order.result().get("message", "") for order in flood)


@pytest.mark.parametrize("path", ["/", "/ws", "/main.js"])
@pytest.mark.parametrize(
    "headers",
    [{"Host": "example.com"}, {"Origin": "http://example.com"}, {"Origin": "null"},
     {"Origin": "http://127.0.0.1:1"}],
)  # fmt: skip
def test_a_foreign_host_or_origin_gets_403(served, path, headers):
    assert get(served, path, **headers).status == 403


def test_only_the_pages_own_files_are_served(served):
    assert get(served, Origin=served.url[:-1]).status == 200
    assert [get(served, path).status for path in ("/..%2Fweb.py", "/../web.py")] == [404, 404]


def test_a_robot_on_a_network_answers_to_its_own_address_alone():
    access = Access("0.0.0.0", token=TOKEN)
    assert access.is_own("192.0.2.7:8420", "http://192.0.2.7:8420", arrived_at="192.0.2.7")
    assert not access.is_own("rebound.example:8420", None, arrived_at="192.0.2.7")


@pytest.mark.slow
def test_a_token_guards_the_page_the_socket_and_the_tcp_port(station):
    running = station(f"serve --world room.yaml --speed 10 --token '{TOKEN}'")
    assert {get(running, path).status for path in ("/", "/ws", "/?token=wrong")} == {401}
    cookie = get(running, f"/?token={TOKEN}").headers["Set-Cookie"].partition(";")[0]
    assert get(running, Cookie=cookie).status == 200
    assert get(running, Authorization=f"Bearer {TOKEN}").status == 200
    with pytest.raises(ConnectionError, match="token"):
        Client("127.0.0.1", running.port + 1, "wrong")
    with running.socket() as link:
        link.sendall(framed({"type": "MAP_REQUEST"}))
        assert [reply["type"] for reply in replies(link)] == ["ERROR"]
    with running.client(TOKEN) as robot:
        assert robot.order("MAP_REQUEST").result(PATIENCE)["type"] == "MAP_DATA"


@pytest.mark.slow
def test_a_port_that_is_taken_is_bad_input(served, trundle):
    result = trundle(f"serve --world room.yaml --port {served.port}")
    assert result.returncode == 2
    assert "cannot be listened on: Address already in use" in result.stderr


def test_an_order_is_answered_whatever_the_caller_does_with_its_number_or_its_future(served):
    with served.client() as client:
        future = client.order("HALT_OVERRIDE", N=700)
        assert not future.cancel()
        assert future.result(PATIENCE)["type"] != "ERROR"
