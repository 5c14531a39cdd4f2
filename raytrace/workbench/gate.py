"""Who may come in. The address holds a code that works once, and buys the token that the page then keeps.

Other users of the machine can read the browser's command line, so the address itself must not last.
"""

import collections
import hmac
import secrets
import time
from collections.abc import Iterable, Sequence

PROTOCOL = "raytrace"
LARGEST_MESSAGE = 8_000_000  # bytes
MOST_A_SECOND = 300  # messages


class CodeReused(Exception):
    """Two have come with one code, and there is no telling which of them is the user."""


def _is_among(offered: str, kept: Iterable[str]) -> bool:
    return any(hmac.compare_digest(offered.encode(errors="replace"), secret.encode()) for secret in kept)


class Gate:
    def __init__(self) -> None:
        self.token = secrets.token_urlsafe(32)
        self.code, self.spent = "", list[str]()

    def new_code(self) -> str:
        """It takes the place of any that was not used."""
        self.code = secrets.token_urlsafe(16)
        return self.code

    def admits(self, offers: Sequence[str]) -> bool:
        """By a socket's subprotocols, which may be "token.…" and "code.…"."""
        given = {kind: secret for kind, _, secret in (offer.partition(".") for offer in offers) if secret}
        code = given.get("code", "")
        is_known = _is_among(given.get("token", ""), [self.token])
        if code and _is_among(code, [self.code]):
            self.code, self.spent = "", [*self.spent, code]
            return True
        if not is_known and _is_among(code, self.spent):
            raise CodeReused
        return is_known


class Pace:
    """Counts one socket's messages."""

    def __init__(self) -> None:
        self.times: collections.deque[float] = collections.deque(maxlen=MOST_A_SECOND + 1)

    def is_too_fast(self) -> bool:
        self.times.append(time.monotonic())
        return len(self.times) > MOST_A_SECOND and self.times[-1] - self.times[0] < 1
