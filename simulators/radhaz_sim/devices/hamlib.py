"""Hamlib's daemons, as far as their extended queries go, for where Hamlib itself is not installed."""

from radhaz_sim.devices.responder import Responder
from radhaz_sim.wires import Wire


def _extended(name: str, *lines: str, code: int = 0) -> bytes:
    return "".join(f"{line}\n" for line in (name, *(() if code else lines), f"RPRT {code}")).encode()


class Rigctld(Responder):
    def __init__(self, wire: Wire) -> None:
        super().__init__(wire)
        self.keyed = False
        self.frequency_hz = 8_255_000
        self.mode = "USB"
        self.level = 1.0
        self.error = 0
        """What the radio's own values fail with: -5 is a timeout."""
        self.ptt_type = 1
        """1 asks the radio; 2 and 3 are Hamlib's own DTR and RTS."""
        self.model = 1
        """2 is another rigctld."""
        self.version = (4, 5)
        self.split = False
        """In split it receives on the idle VFO, and still sends on `frequency_hz` in `mode`."""
        self.idle_frequency_hz = 14_300_000
        self.idle_mode = "CW"
        self.cache_ms = 0

    def answer(self, line: str) -> bytes:
        code, is_old = self.error, self.version < (4, 0)
        shown_hz, other_hz, shown_mode = self.frequency_hz, self.idle_frequency_hz, self.mode
        if self.split:
            shown_hz, other_hz, shown_mode = other_hz, shown_hz, self.idle_mode
        elif self.version >= (4, 6):
            other_hz = 0
        settings = () if is_old else (f"ptt_type={self.ptt_type:#x}", f"rig_model={self.model}", "done")
        return {
            "+\\get_cache": b"" if is_old else _extended("get_cache:", f"Timeout (msecs): {self.cache_ms}"),
            "+\\chk_vfo": b"CHKVFO 0\n" if is_old else b"ChkVFO: 0\n",
            "+\\dump_caps": _extended("dump_caps:", f"Caps dump for model: {self.model}", "Can get PTT:\tY"),
            "+\\dump_state": _extended("dump_state:", "1", f"{self.model}", "0", *settings),
            "+t": _extended("get_ptt:", f"PTT: {self.keyed:d}", code=code),
            "+s": _extended("get_split_vfo:", f"Split: {self.split:d}", "TX VFO: VFOB", code=code),
            "+f": _extended("get_freq:", f"Frequency: {shown_hz}", code=code),
            "+i": _extended("get_split_freq:", f"TX Frequency: {other_hz}", code=code),
            "+m": _extended("get_mode:", f"Mode: {shown_mode}", "Passband: 2400", code=code),
            "+l RFPOWER": _extended("get_level: RFPOWER", f"{self.level:f}", code=code),
        }.get(line, b"")


class Rotctld(Responder):
    def __init__(self, wire: Wire) -> None:
        super().__init__(wire)
        self.azimuth_deg = 90.0
        self.elevation_deg = 10.0

    def answer(self, line: str) -> bytes:
        position = (f"Azimuth: {self.azimuth_deg:.2f}", f"Elevation: {self.elevation_deg:.2f}")
        return _extended("get_pos:", *position) if line == "+p" else b""
