"""OpenAMIP, overheard between a satellite modem (capital letters) and its antenna (small ones).

No message carries pointing or says that a burst is on the air. What can be learnt is whether either side
forbids transmitting, and which satellite the modem asked for.
"""

import re

from radhaz.hazard.state import Operation
from radhaz.monitor.sensing.readings import Quantity, Value
from radhaz.protocols.decoder import NOISE, Message
from radhaz.protocols.devices.decoding import LineDecoder, told
from radhaz.protocols.lines import LineFramer
from radhaz.protocols.soundness import MalformedError, parse_number, plausible

_ORIGIN = "openamip"
_MESSAGE = re.compile(rb"[A-Za-z](?:[ \t][\t -~]*)?|[A-Za-z]\w*:[\t -~]*")
"""A letter and its values, or a maker's own `name:...`."""

_MAX_WANDER_DEG = 1.0
"""A satellite in an inclined orbit strays further from the equator, so its longitude does not place it."""


class OpenAmipDecoder(LineDecoder):
    def __init__(self) -> None:
        super().__init__(LineFramer())
        self._forbidding: set[str] = set()
        self._longitude_deg: float | None = None

    def reset(self) -> None:
        """The modem may have changed satellite while we were away."""
        super().reset()
        self._forbidding.clear()
        self._longitude_deg = None

    def _decode(self, line: bytes) -> list[Message]:
        message = line.partition(b"#")[0].strip()
        if not message:
            return []
        if not _MESSAGE.fullmatch(message):
            return [NOISE]
        kind, *fields = message.decode().split()
        if kind not in ("S", "N", "s", "L"):
            return [told(_ORIGIN, {})]
        state = self._permission(kind, fields) if kind in ("s", "L") else {}
        if kind in ("S", "N"):
            # Forgotten first, in case the new one is garbled. N parks the dish away from any satellite.
            self._longitude_deg = None
            self._longitude_deg = _longitude_deg(fields) if kind == "S" else None
        # The satellite is named once, and holds for as long as the two go on reporting.
        return [told(_ORIGIN, {**state, Quantity.SATELLITE_LONGITUDE: self._longitude_deg})]

    def _permission(self, side: str, fields: list[str]) -> dict[Quantity, Value | None]:
        """Both `s` and `L` have it second. A mute is renewed only by the side that imposes it."""
        if len(fields) < 2 or fields[1] not in ("0", "1"):
            raise MalformedError
        if fields[1] == "0":
            self._forbidding.add(side)
            return {Quantity.STATE: Operation.STANDBY}
        if self._forbidding and side not in self._forbidding:
            # The other side's mute stands until it goes stale. Contradicting it would flap.
            return {}
        self._forbidding.clear()
        return {Quantity.STATE: Operation.TRANSMITTING}


def _longitude_deg(fields: list[str]) -> float | None:
    longitude_deg, wander_deg = map(parse_number, [*fields, "", ""][:2])
    if abs(wander_deg or 0) > _MAX_WANDER_DEG:
        return None
    return plausible(Quantity.SATELLITE_LONGITUDE, longitude_deg)
