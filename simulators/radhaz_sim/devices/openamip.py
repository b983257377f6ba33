"""A mirror of what a satellite modem and its antenna tell each other in OpenAMIP."""

import math
import time

from radhaz_sim.devices.responder import Responder
from radhaz_sim.wires import Wire


class OpenAmipMirror(Responder):
    def __init__(self, wire: Wire, report_s: float = 15.0) -> None:
        super().__init__(wire)
        self.satellite_longitude_deg = -15.0
        self.antenna_permits = True
        self.modem_permits = True
        self.testing = False
        """In a transmitter test both sides report a mute, while a carrier is on the air."""
        self._was_testing = False
        self._report_s = report_s
        self._reported_at_s = -math.inf
        self._status = ""
        self._named_deg: float | None = None

    def answer(self, line: str) -> bytes:
        return b""

    def unasked(self) -> bytes:
        """The satellite is named once; status comes on a change and as a keep-alive."""
        if not self._wire.connected:
            return b""
        text = ""
        if self._named_deg != (longitude_deg := self.satellite_longitude_deg):
            self._named_deg = longitude_deg
            text = f"S {longitude_deg:f} 0.0 0.0\nP H V\nB 11250 12800\nT 1403.29 0.618\nF\n"
        if self._was_testing != (testing := self.testing):
            self._was_testing = testing
            text += "N\n" if testing else "F\n"
        status = (
            "s 1 0\nL 0 0\n" if testing else f"s 1 {self.antenna_permits:d}\nL 1 {self.modem_permits:d}\n"
        )
        if status != self._status or time.monotonic() >= self._reported_at_s + self._report_s:
            self._status, self._reported_at_s = status, time.monotonic()
            text += status
        return text.encode()
