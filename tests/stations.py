"""Stations in processes of their own, on loopback."""

import json
import re
import shlex
import signal
import socket
import subprocess
import time

from tests.support import TRUNDLE
from trundle import Client
from trundle.station.framing import MESSAGE_END, MESSAGE_START

PATIENCE = 120  # long enough for a first run's compiling


class Station:
    def __init__(self, line, folder):
        self._said = folder / "stderr.txt"
        with self._said.open("w") as said:
            command = [*TRUNDLE, *shlex.split(line), "--port", "0"]
            self.process = subprocess.Popen(
                command, cwd=folder, stdout=subprocess.PIPE, stderr=said, text=True
            )
        found = re.search(r"http://[^:]+:(\d+)/", self.process.stdout.readline())
        assert found, self._said.read_text()
        self.port = int(found[1])
        self.url = f"http://127.0.0.1:{self.port}/"

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        if self.process.returncode is None:
            self.process.send_signal(signal.SIGINT)
            try:
                self.process.communicate(timeout=PATIENCE)
            finally:
                self.process.kill()
        assert "Traceback" not in self._said.read_text(), self._said.read_text()
        return self.process.returncode

    def client(self, token=None):
        """One whose robot is ready to move."""
        client = Client("127.0.0.1", self.port + 1, token)
        wait_until(lambda: client.telemetry.get("activity") == "follow_stick")
        return client

    def socket(self):
        return socket.create_connection(("127.0.0.1", self.port + 1), PATIENCE)


def wait_until(happened):
    deadline = time.monotonic() + PATIENCE
    while not (result := happened()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def replies(connection):
    """The messages on a raw socket, less those that are pushed."""
    with connection.makefile("rb") as stream:
        while (line := stream.readline()) == MESSAGE_START:
            reply = json.loads(stream.readline().removesuffix(MESSAGE_END))
            if reply["type"] not in ("STATUS", "TELEMETRY"):
                yield reply
        assert not line
