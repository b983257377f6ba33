"""What every input protocol offers: bytes in, messages out."""

from typing import NamedTuple, Protocol

from radhaz.monitor.sensing.readings import Reading


class Accepted(NamedTuple):
    """A sound sentence or reply. It may tell us nothing, as a depth sounder's does."""

    origin: str
    readings: tuple[Reading, ...] = ()
    garbled: str = ""
    """A field that could not be read, and was left out."""


class Rejected(NamedTuple):
    reason: str
    """One of a few fixed words, fit for a metric's label."""
    origin: str = ""
    field: str = ""
    """Whose message it was, and the field at fault, as far as those are known."""


Message = Accepted | Rejected

NOISE = Rejected("noise")
MALFORMED = Rejected("malformed")
OTHER_TALKER = Rejected("other_talker")
AMBIGUOUS_TALKER = Rejected("ambiguous_talker")
"""Two sets answer to what should name one, so either might pass for the other."""


class Decoder(Protocol):
    """It sees only the bytes received, so a recording of them replays exactly."""

    def feed(self, data: bytes, sender: str = "") -> list[Message]:
        """Take any bytes, cut anywhere, and never raise. `sender` keeps apart those who share a port."""

    def reset(self) -> None:
        """The link was broken: forget any unfinished message."""
