"""What a feed turned out to hold, for the person who is commissioning it."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from radhaz.monitor.sensing.readings import Quantity, Value
from radhaz.protocols.decoder import Accepted, Message

MAX_ORIGINS = 500
MAX_VALUES_PER_ORIGIN = 1000
OTHERS = "(others)"

# A feed that is joined in mid-sentence has a reject or two, which calls for no advice.
_WORTH_ADVICE = 0.02
_CURES = {
    "noise": "Some noise: check the cable's screen and earth, or whether the feed also holds binary data.",
    "bad_checksum": "Bad checksums: interference, or two talkers wired to one pair.",
    "no_checksum": "Sentences without a checksum. If the equipment cannot send one, set "
    "allow_missing_checksum = true; TSS1 always needs it.",
    "implausible": "Values that no ship can have: is the sensor set to degrees, and the right way up?",
    "malformed": "Fields that are missing or garbled: the equipment may be set to another format.",
    "too_long": "Overlong lines: this may not be a text protocol, or the baud rate is wrong.",
    "blind_ptt": "This Hamlib driver cannot see the microphone, so the state is unknown: use a contact.",
    "device_error": "The device answers with errors: is the radio or mount behind it switched on?",
    "no_value": "Answers without a value: is the radio switched on?",
    "other_talker": "Messages from another device than the one that the input names.",
    "retained": "Retained messages, which are never fresh: publish without the retain flag.",
}
_RIVALS = {
    Quantity.ROLL: 'Pin one with talker = "..." if they differ.',
    Quantity.HEADING: 'Pin one with heading_talker = "..." if they differ.',
    Quantity.RANGE: "If they are different radars, say which is which with `transmitters`.",
}


@dataclass(slots=True)
class Seen:
    """The values that one quantity took."""

    low: float | None = None
    high: float | None = None
    words: set[str] = field(default_factory=set)
    unknown: int = 0

    def add(self, value: Value | None) -> None:
        if value is None:
            self.unknown += 1
        elif isinstance(value, bool | str):
            self.words.add(str(value).lower())
        else:
            self.low = value if self.low is None else min(self.low, value)
            self.high = value if self.high is None else max(self.high, value)


@dataclass(slots=True)
class Heard:
    """All that came from one origin."""

    count: int = 0
    values: dict[tuple[str | None, Quantity], Seen] = field(default_factory=dict)
    """By subject and quantity."""
    _timed: int = 0
    _first_s: float = math.inf
    _last_s: float = -math.inf

    def add(self, message: Accepted, time_s: float | None) -> None:
        self.count += 1
        if message.readings and not self.values:
            self._timed, self._first_s, self._last_s = 0, math.inf, -math.inf
        if time_s is not None and (message.readings or not self.values):
            self._timed += 1
            self._first_s, self._last_s = min(self._first_s, time_s), max(self._last_s, time_s)
        for reading in message.readings:
            key = reading.subject, reading.quantity
            if key not in self.values and len(self.values) < MAX_VALUES_PER_ORIGIN:
                self.values[key] = Seen()
            if key in self.values:
                self.values[key].add(reading.value)

    @property
    def rate_hz(self) -> float | None:
        """Of those that tell something, if any do: one PSXN in three. None without time stamps."""
        return (self._timed - 1) / (self._last_s - self._first_s) if self._last_s > self._first_s else None


class Summary:
    def __init__(self) -> None:
        self.origins: dict[str, Heard] = {}
        self.rejected: Counter[str] = Counter()

    def add(self, message: Message, time_s: float | None) -> None:
        if not isinstance(message, Accepted):
            self.rejected[message.reason] += 1
            return
        has_room = message.origin in self.origins or len(self.origins) < MAX_ORIGINS
        origin = message.origin if has_room else OTHERS
        if origin not in self.origins:
            self.origins[origin] = Heard()
        self.origins[origin].add(message, time_s)

    @property
    def accepted(self) -> int:
        return sum(heard.count for heard in self.origins.values())

    def advice(self, stale_after_s: float) -> Iterator[str]:
        yield from self._on_rejects()
        if self.origins and not any(heard.values for heard in self.origins.values()):
            yield "None of the accepted sentences tells radhaz anything."
        for quantity, cure in _RIVALS.items():
            rivals = [
                origin
                for origin, heard in sorted(self.origins.items())
                if (seen := heard.values.get((None, quantity))) and seen.low is not None
            ]
            if len(rivals) > 1:
                yield f"{quantity} comes from {', '.join(rivals)}. {cure}"
        for origin, heard in sorted(self.origins.items()):
            if heard.values and heard.rate_hz and 1 / heard.rate_hz > stale_after_s:
                yield (
                    f"{origin} comes every {1 / heard.rate_hz:.0f} s, so its values would go stale "
                    f"in between: stale_after_s is {stale_after_s:g}."
                )

    def _on_rejects(self) -> Iterator[str]:
        total = self.accepted + self.rejected.total()
        if not total:
            yield "Nothing was heard. Check the cable, address and port, and that the output is switched on."
        elif self.rejected["noise"] + self.rejected["too_long"] + self.rejected["bad_checksum"] > total / 2:
            yield "Mostly noise: wrong baud rate? Try 4800 and 38400, then with the A and B wires swapped."
        else:
            for reason, count in self.rejected.most_common():
                if reason in _CURES and count > _WORTH_ADVICE * total:
                    yield _CURES[reason]
