"""The allow-list of a polled device. The same ports key radios and slew dishes, so nothing else is sent."""

import re
from collections.abc import Callable
from typing import NamedTuple


class Query(NamedTuple):
    request: bytes
    answered: re.Pattern[bytes]
    """Found in what has arrived since the request, once the answer is whole."""


class Dialogue(NamedTuple):
    round: Callable[[bytes], tuple[Query, ...]]
    """The queries of every round, given the answers to `opening`."""
    patience_s: float
    """How long an answer may take."""
    opening: tuple[Query, ...] = ()
    """Asked once on each connection."""
    must_answer: bool = False
    """A late answer would pass for that of a later query, so a missed one ends the connection."""
    follow_up: Callable[[bytes], tuple[Query, ...]] = lambda _: ()
    """The rest of the opening, given the answers to its first part."""
