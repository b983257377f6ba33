"""Keeping one damaged attitude out of the roll envelope, where it would stand for minutes.

The bus has a CRC, but most gateways' links have none.
"""

from collections import deque

from radhaz.protocols.decoder import Rejected
from radhaz.protocols.nmea2000.pgns import AttitudeFields

SPIKE = Rejected("spike")

LEAST_JUMP_DEG = 20.0
"""A smaller step from one message to the next is always believed."""
LEAST_FIRST_JUMP_DEG = 35.0
"""The same for a sensor's first message, which is compared with an upright ship."""

_STEPS_KEPT = 8


def _step_deg(one: AttitudeFields, other: AttitudeFields) -> float:
    pairs = ((one.roll_deg, other.roll_deg), (one.pitch_deg, other.pitch_deg))
    return max((abs(a - (b or 0.0)) for a, b in pairs if a is not None), default=0.0)


class SpikeFilter:
    """For one sensor. A suspect message waits for the next, and is dropped if that one turns back.

    So a real lurch is one message late. Once a sensor has jumped, jumps of that size are believed for a
    while, since a slow sensor in a heavy sea makes them all the time.
    """

    def __init__(self) -> None:
        self._last = AttitudeFields(None, None, b"\xff")
        self._suspect: AttitudeFields | None = None
        self._steps_deg: deque[float] = deque(maxlen=_STEPS_KEPT)

    def sift(self, attitude: AttitudeFields) -> list[AttitudeFields | Rejected]:
        passed: list[AttitudeFields | Rejected] = []
        suspect, self._suspect = self._suspect, None
        if suspect is not None:
            is_back = _step_deg(attitude, self._last) <= _step_deg(suspect, self._last) / 4
            if suspect.padding != attitude.padding or (is_back and self._has_jumped(suspect)):
                passed.append(SPIKE)
                if suspect.padding == self._last.padding:
                    self._steps_deg.append(_step_deg(suspect, self._last))
            else:
                passed.append(self._believe(suspect))
        if attitude.padding != self._last.padding or self._has_jumped(attitude):
            self._suspect = attitude
            return passed
        return [*passed, self._believe(attitude)]

    def _has_jumped(self, attitude: AttitudeFields) -> bool:
        least_deg = LEAST_FIRST_JUMP_DEG if self._last.roll_deg is None else LEAST_JUMP_DEG
        return _step_deg(attitude, self._last) > max(least_deg, 1.5 * max(self._steps_deg, default=0.0))

    def _believe(self, attitude: AttitudeFields) -> AttitudeFields:
        if self._last.roll_deg is not None:
            self._steps_deg.append(_step_deg(attitude, self._last))
        self._last = attitude
        return attitude
