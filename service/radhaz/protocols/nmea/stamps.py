"""The time that a talker writes in its sentences. One that stops shows a frozen sensor or gateway."""

import re

# The field that holds it, counted from the address. Every layout of PASHR but ATT starts with the time.
_PLACES = {"RMC": 1, "GGA": 1, "GLL": 5, "PASHR": 1}
_TIME = re.compile(r"\d{1,6}(?:\.\d*)?", re.ASCII)
_ON_THE_HOUR = re.compile(r"\d{0,2}0000(?:\.0*)?|[0.]*")


def written_time(kind: str, body: str) -> str:
    """hhmmss.ss as it stands, or for PASHR,ATT the second of the GPS week. Empty if there is none."""
    if kind not in _PLACES:
        return ""
    place = 2 if body.startswith("PASHR,ATT,") else _PLACES[kind]
    text = "".join(body.split(",")[place : place + 1]).strip()
    return text if _TIME.fullmatch(text) else ""


class TalkerClock:
    """A talker without a clock fills the field with noon or midnight, for ever, and is not frozen.

    A clock that runs is past the hour a second later, and from then on all its times count.
    """

    def __init__(self) -> None:
        self._runs = False

    def stamp(self, time: str) -> str:
        self._runs = self._runs or not _ON_THE_HOUR.fullmatch(time)
        return time if self._runs else ""
