"""Slow work in other threads stops while the event loop has anything to do.

Python runs one thread at a time, and changes over at every system call and most array operations. Beside a
busy thread, the loop would wait its turn again at each of the hundred that lie on the way to an alarm.
"""

import asyncio
import selectors
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

LONGEST_PAUSE_S = 0.05
"""A thread then goes on until the loop has slept again. The loop may be waiting for a lock that the thread
holds, or be kept busy by a flood."""


class _Selector(selectors.DefaultSelector):
    """The loop sleeps only in here."""

    def __init__(self) -> None:
        super().__init__()
        self.wakings = 0
        self.awake = threading.Lock()
        self.awake.acquire()

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if timeout == 0:
            return super().select(timeout)
        self.awake.release()
        try:
            return super().select(timeout)
        finally:
            self.awake.acquire()
            self.wakings += 1


class PriorityLoop(asyncio.SelectorEventLoop):
    def __init__(self) -> None:
        self._poll = _Selector()
        super().__init__(self._poll)

    @contextmanager
    def deferred_to(self) -> Iterator[None]:
        """In another thread: within this, each call of a Python function waits until the loop is asleep."""
        poll, outwaited = self._poll, -1
        is_awake = poll.awake.locked

        def pause(*_: object) -> None:
            nonlocal outwaited
            if is_awake() and poll.wakings != outwaited:
                if poll.awake.acquire(timeout=LONGEST_PAUSE_S):
                    poll.awake.release()
                else:
                    outwaited = poll.wakings

        before = sys.gettrace()
        sys.settrace(pause)
        try:
            yield
        finally:
            sys.settrace(before)
