"""Asking the running daemon, at the address and with the token that its ship file names."""

import http.client
import json
from contextlib import closing
from pathlib import Path
from typing import Any

from radhaz.errors import InputError
from radhaz.links.secrets import read_token
from radhaz.ship.loading import load_ship

MAX_ANSWER_BYTES = 16_000_000

_TIMEOUT_S = 20.0
"""Longer than the daemon waits for a failing journal before it answers."""
_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}


class NoAnswerError(Exception):
    pass


class Client:
    """It uses no proxy, which would be handed the token."""

    def __init__(self, ship_path: Path) -> None:
        self._ship_path = ship_path
        self._ship = load_ship(ship_path)

    def state(self) -> dict[str, Any]:
        """Raises InputError if it is another ship's daemon that listens there."""
        state = self._ask("GET", "/api/state", "ship")
        if state["ship"] != self._ship.hull.id:
            raise InputError(
                f"{self._ship_path}: [http] listen: the daemon there watches {state['ship']!r},"
                f" not {self._ship.hull.id!r}"
            )
        return state

    def command(self, body: dict[str, Any]) -> dict[str, Any]:
        token = read_token(self._ship.http, self._ship_path.parent)
        self.state()
        headers = {"Content-Type": "application/json"} | (
            {"Authorization": f"Bearer {token}"} if token else {}
        )
        return self._ask("POST", "/api/command", "accepted", json.dumps(body), headers)

    def _ask(
        self, method: str, path: str, key: str, body: str | None = None, headers: dict[str, str] | None = None
    ) -> dict[str, Any]:
        """`key` is one that our daemon's answer has."""
        host, port = self._ship.http.endpoint
        try:
            with closing(http.client.HTTPConnection(_LOOPBACK_OF.get(host, host), port, _TIMEOUT_S)) as link:
                link.request(method, path, body, headers or {})
                answer = json.loads(link.getresponse().read(MAX_ANSWER_BYTES))
        except OSError as error:
            raise NoAnswerError(
                f"no answer from {self._ship.http.listen}: {error.strerror or error}"
            ) from None
        except (http.client.HTTPException, ValueError, RecursionError):
            answer = None
        if not isinstance(answer, dict) or key not in answer:
            raise NoAnswerError(f"what answers at {self._ship.http.listen} is not radhaz")
        return answer
