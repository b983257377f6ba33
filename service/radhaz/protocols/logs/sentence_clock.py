"""The time in a log that has none but that of its own RMC or ZDA sentences."""

import re
from datetime import UTC, datetime

from radhaz.protocols.nmea.envelope import Sentence, unwrap

HANDOVER_S = 10.0
"""Another talker's time is followed once it has run for this long with no word from the first."""

_TIME = r"([01]\d|2[0-3])([0-5]\d)((?:[0-5]\d|60)(?:\.\d*)?)"
_DATED = (
    re.compile(rf"[A-OQ-Z]\wRMC,{_TIME},(?:[^,]*,){{7}}(\d\d)(\d\d)(\d\d)(?:,|$)", re.ASCII),
    re.compile(rf"[A-OQ-Z]\wZDA,{_TIME},(\d\d?),(\d\d?),((?:19|20)?\d\d)(?:,|$)", re.ASCII),
)
_FIRST_YEAR = 1980
"""Of GPS, and so of a year with two digits."""
_MAX_RIVALS = 64


class SentenceClock:
    """It follows one talker, since two receivers can be a second apart, or by a week rollover 19 years."""

    def __init__(self) -> None:
        self.time_s: float | None = None
        self._followed = ""
        self._rivals_since_s: dict[str, float] = {}

    def hear(self, line: bytes) -> None:
        if b"RMC," not in line and b"ZDA," not in line:
            return
        for sentence in unwrap(line):
            if isinstance(sentence, Sentence) and (time_s := _time_of(sentence)) is not None:
                self._follow(sentence.source + sentence.address, time_s)

    def _follow(self, talker: str, time_s: float) -> None:
        is_new = time_s != self.time_s
        if self._followed in ("", talker) or (
            len(self._rivals_since_s) < _MAX_RIVALS
            and time_s - self._rivals_since_s.setdefault(talker, time_s) >= HANDOVER_S
        ):
            self.time_s, self._followed = time_s, talker
            # A talker that repeats one time for ever has stopped, too.
            if is_new:
                self._rivals_since_s.clear()


def _time_of(sentence: Sentence) -> float | None:
    found = next(filter(None, (pattern.match(sentence.body) for pattern in _DATED)), None)
    if found is None:
        return None
    hour, minute, second, day, month, year = found.groups()
    full_year = int(year) if len(year) == 4 else _FIRST_YEAR + (int(year) - _FIRST_YEAR) % 100
    try:
        start = datetime(full_year, int(month), int(day), int(hour), int(minute), tzinfo=UTC)
    except ValueError:
        return None
    return start.timestamp() + float(second)
