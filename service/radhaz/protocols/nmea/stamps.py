"""The time that a talker writes in its sentences. One that stops shows a frozen sensor or gateway."""

import re

# The field that holds it, counted from the address. Every layout of PASHR but ATT starts with the time.
_PLACES = {"RMC": 1, "GGA": 1, "GLL": 5, "PASHR": 1}
_TIME = re.compile(r"\d{1,6}(?:\.\d*)?", re.ASCII)
_ON_THE_HOUR = re.compile(r"\d{0,2}0000(?:\.0*)?|[0.]*")
_IN_STEPS = re.compile(r"\d*[05](?:\.0*)?")
_MOST_REPEATS = 150
"""Of one time by a clock that runs in steps: more than a minute's fixes at 2 Hz, or ten seconds' at 10 Hz."""


def written_time(kind: str, body: str) -> str:
    """hhmmss.ss as it stands, or for PASHR,ATT the second of the GPS week. Empty if there is none."""
    if kind not in _PLACES:
        return ""
    place = 2 if body.startswith("PASHR,ATT,") else _PLACES[kind]
    text = "".join(body.split(",")[place : place + 1]).strip()
    return text if _TIME.fullmatch(text) else ""


class TalkerClock:
    """Which of a talker's times it would have renewed, had it been sound.

    One without a clock fills the field with noon or midnight, for ever. Some plotters pass on each fix with
    a time that moves only every ten seconds. A true clock shows itself within a second by being neither.
    """

    def __init__(self) -> None:
        self._runs = self._counts_seconds = False
        self._time, self._repeats = "", 0

    def stamp(self, time: str, *, is_position: bool) -> str:
        self._time, self._repeats = time, self._repeats + 1 if time == self._time else 0
        self._runs = self._runs or not _ON_THE_HOUR.fullmatch(time)
        self._counts_seconds = self._counts_seconds or not _IN_STEPS.fullmatch(time)
        may_yet_step = is_position and not self._counts_seconds and self._repeats <= _MOST_REPEATS
        return time if self._runs and not may_yet_step else ""
