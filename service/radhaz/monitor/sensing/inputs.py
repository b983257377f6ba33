"""The health of one input: whether it talks, and whether it still says all that it should."""

import math

from radhaz.monitor.sensing.readings import Quantity

Key = tuple[str | None, Quantity]
"""A value: its subject, or None for the ship itself, and its quantity."""


class InputMonitor:
    def __init__(self, input_id: str, stale_after_s: float, now_s: float) -> None:
        self.id = input_id
        self.stale_after_s = stale_after_s
        self.heard_at_s: float | None = None
        self.up: bool | None = None
        """None at first, while it has neither spoken nor had its time to."""
        self.link_failed = False
        self.quiet = True
        """It is too early to tell the crew of what has not been heard yet."""
        self.missing: tuple[Key, ...] = ()
        """Values that have been stale while the input went on talking."""
        self._waiting_since_s = now_s
        self._said_at_s: dict[Key, float] = {}
        self._review_at_s = -math.inf

    @property
    def due_s(self) -> float:
        """When `expire` next has something to do."""
        quiet_until_s = self._waiting_since_s + self.stale_after_s if self.quiet else math.inf
        if self.up and self.heard_at_s is not None:
            return min(quiet_until_s, self.heard_at_s + self.stale_after_s)
        return quiet_until_s

    def expect(self, required: list[Key], allowed: set[Key], now_s: float) -> None:
        """Set what the ship file asks of it. Whatever else it says is expected from then on."""
        kept = {key: said_at_s for key, said_at_s in self._said_at_s.items() if key in allowed}
        if any(key not in kept for key in required):
            self.quiet, self._waiting_since_s = True, now_s
        self._said_at_s = dict.fromkeys(required, now_s) | kept
        self.missing = tuple(key for key in self.missing if key in kept)
        self._review_at_s = -math.inf

    def said(self, key: Key, now_s: float) -> bool:
        """Like the methods below, it returns whether the input's health changed."""
        self._said_at_s[key] = now_s
        return self._found(key)

    def excuse(self, key: Key) -> bool:
        self._said_at_s.pop(key, None)
        return self._found(key)

    def spoke(self, now_s: float) -> bool:
        """Call after the values of the same message."""
        came_up = not self.up
        if self.up is False:
            # Its values come back one by one, and none is late yet.
            self._said_at_s = dict.fromkeys(self._said_at_s, now_s)
        self.up, self.link_failed, self.heard_at_s = True, False, now_s
        return (now_s > self._review_at_s and self._review(now_s)) or came_up

    def expire(self, now_s: float) -> bool:
        before = self.up, self.quiet
        self.quiet = self.quiet and now_s <= self._waiting_since_s + self.stale_after_s
        if self.heard_at_s is None:
            self.up = self.up if self.quiet else False
        elif now_s > self.heard_at_s + self.stale_after_s:
            self.up = False
        return (self.up, self.quiet) != before

    def _found(self, key: Key) -> bool:
        if key not in self.missing:
            return False
        self.missing = tuple(other for other in self.missing if other != key)
        return True

    def _review(self, now_s: float) -> bool:
        """Only a later message shows that a value has stopped alone, and not with the whole input."""
        awaited = {key: said_at_s for key, said_at_s in self._said_at_s.items() if key not in self.missing}
        late = tuple(key for key, said_at_s in awaited.items() if now_s > said_at_s + self.stale_after_s)
        self.missing += late
        oldest_s = min((said_at_s for key, said_at_s in awaited.items() if key not in late), default=now_s)
        self._review_at_s = oldest_s + self.stale_after_s
        return bool(late)
