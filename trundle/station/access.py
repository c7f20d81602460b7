"""Access control for the station: address, token, Host and Origin checks, and rate limits."""

import hmac
import ipaddress
import socket
import time
from dataclasses import dataclass
from urllib.parse import urlsplit

from trundle.core.errors import InputError, Place

DEFAULT_PORT = 8420
MOST_CONNECTIONS = 64
MOST_ORDER_BYTES = 4_096  # of one message on the TCP port
MOST_PAGE_BYTES = 1_200_000  # an edited file and its former text
BURST, MESSAGES_A_SECOND = 2_000, 200  # the rate limit: bucket size and refill rate
HEAVY = 20  # what a request for an array, or for the editor's work, counts as
_LEAST_TOKEN = 8  # characters


@dataclass(frozen=True)
class Access:
    """The address that the station listens on, and the token that visitors must give.

    With no `port`, the default port is used if it is free, and otherwise any free one.
    """

    host: str = "127.0.0.1"
    port: int | None = None
    token: str | None = None

    def __post_init__(self) -> None:
        if self.token is None and not _is_loopback(self.host):
            cause = "others can reach this address, so give --token or set TRUNDLE_TOKEN"
            raise InputError.at(Place(f"--host {self.host}"), cause)
        if self.token is not None and len(self.token) < _LEAST_TOKEN:
            raise InputError.at(Place("--token"), f"it needs {_LEAST_TOKEN} characters or more")

    def accepts_token(self, given: object) -> bool:
        """Whether `given` is the token, compared in constant time. Always true if none is set."""
        if self.token is None:
            return True
        offered, own = (str(text).encode(errors="replace") for text in (given, self.token))
        return isinstance(given, str) and hmac.compare_digest(offered, own)

    def is_own(self, host: str, origin: str | None, arrived_at: str) -> bool:
        """Whether a request names this computer, and comes from no page but the station's.

        Any other name may be one that a web site has pointed at this address.
        """
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        names = {self.host.lower(), arrived_at}
        if not _is_loopback(self.host):
            names |= {own := socket.gethostname().lower(), f"{own}.local"}
        is_known = "@" not in host and (name in names or _is_loopback(name))
        return is_known and origin in (None, f"http://{host}", f"https://{host}")


class Allowance:
    """The rate limit of one connection, as a token bucket."""

    def __init__(self) -> None:
        self._left, self._at = float(BURST), time.monotonic()

    def take(self, cost: int) -> bool:
        """Spend `cost` messages' worth if that much is left. Returns whether it was."""
        before, self._at = self._at, time.monotonic()
        self._left = min(self._left + (self._at - before) * MESSAGES_A_SECOND, BURST)
        if is_enough := self._left >= cost:
            self._left -= cost
        return is_enough


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
