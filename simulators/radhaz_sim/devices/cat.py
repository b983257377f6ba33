"""Radios with two VFOs on their CAT ports, to stand behind the real rigctld.

Each obeys a command that would upset its operator, and keeps it in `writes`.
"""

import re
from dataclasses import dataclass

from radhaz_sim.devices.responder import Responder
from radhaz_sim.wires import Wire


@dataclass
class Vfo:
    frequency_hz: int
    mode: str
    """LSB, USB, AM, CW or FM."""


class CatRadio(Responder):
    """It starts on the MF calling frequency, with something else left in its other VFO."""

    def __init__(self, wire: Wire) -> None:
        super().__init__(wire)
        self.vfos = [Vfo(2_182_000, "USB"), Vfo(14_300_000, "CW")]
        self.selected = 0
        """The VFO that it receives on."""
        self.split = False
        self.keyed = False
        self.power_percent = 100
        self.writes: list[str] = []
        """Every command that was not a query, whether it was understood or not."""

    @property
    def on_air(self) -> Vfo:
        return self.vfos[self.selected ^ self.split]


_CIV_MODES = {"LSB": 0, "USB": 1, "AM": 2, "CW": 3, "FM": 5}
_CIV_DONE, _CIV_REFUSED = b"\xfb", b"\xfa"
# A command that reads has this many bytes. With more it sets, and those not listed always act.
_CIV_QUERY_BYTES = dict.fromkeys(b"\x02\x03\x04\x0c\x0f\x18", 1) | dict.fromkeys(
    b"\x14\x15\x16\x19\x1a\x1c\x21\x25\x26", 2
)


class CivRadio(CatRadio):
    """An Icom on the CI-V bus, which echoes each frame. It answers to any address.

    One that is not `modern` can tell neither its split nor its idle VFO, as an IC-718 cannot.
    """

    line_end = re.compile(rb"\xfd")

    def __init__(self, wire: Wire, *, modern: bool = True) -> None:
        super().__init__(wire)
        self._modern = modern

    def answer(self, line: str) -> bytes:
        frame = line.encode("latin-1")
        addressed = frame.lstrip(b"\xfe")
        if len(addressed) < 3:
            return b""
        command = addressed[2:]
        if command in (known := self._readings()):
            reply = command + known[command]
        elif len(command) <= _CIV_QUERY_BYTES.get(command[0], 0) or self._reads_a_setting(command):
            reply = _CIV_REFUSED
        else:
            reply = self._obey(command)
        return frame + b"\xfd\xfe\xfe" + addressed[1::-1] + reply + b"\xfd"

    @staticmethod
    def _reads_a_setting(command: bytes) -> bool:
        return command == b"\x07\xd2" or (command.startswith(b"\x1a\x05") and len(command) == 4)

    def _readings(self) -> dict[bytes, bytes]:
        def bcd(vfo: Vfo) -> bytes:
            return bytes.fromhex(f"{vfo.frequency_hz:010}")[::-1]

        shown = self.vfos[self.selected]
        readings = {
            b"\x03": bcd(shown),
            b"\x04": bytes([_CIV_MODES[shown.mode], 1]),
            b"\x14\x0a": bytes.fromhex(f"{self.power_percent * 255 // 100:04}"),
            b"\x18": b"\x01",
            b"\x1c\x00": bytes([self.keyed]),
        }
        if self._modern:
            readings |= {b"\x0f": bytes([self.split]), b"\x1a\x03": b"\x28", b"\x1a\x06": b"\0\0"}
            for idle in (0, 1):
                vfo = self.vfos[self.selected ^ idle]
                readings[bytes([0x25, idle])] = bcd(vfo)
                readings[bytes([0x26, idle])] = bytes([_CIV_MODES[vfo.mode], 0, 1])
        return readings

    def _obey(self, command: bytes) -> bytes:
        self.writes.append(command.hex(" "))
        match list(command):
            case [0x07, 0xB0]:
                self.vfos.reverse()
            case [0x07, 0x00 | 0x01 | 0xD0 | 0xD1 as which]:
                self.selected = which & 1
            case [0x0F, 0 | 1 as split]:
                self.split = bool(split)
            case [0x05, *digits] | [0x25, 0, *digits] if bytes(digits).hex().isdecimal():
                self.vfos[self.selected].frequency_hz = int(bytes(digits)[::-1].hex())
        return _CIV_DONE


_TEXT_MODES = {"LSB": 1, "USB": 2, "CW": 3, "FM": 4, "AM": 5}


class YaesuRadio(CatRadio):
    """A Yaesu of the FT-450's line or later. FA is always VFO A, whichever is in use."""

    line_end = re.compile(rb";")
    _query = re.compile(r"[A-Z]{2}|(?:MD|NA|SH)[01]|EX\d{3}|EX\d{6}")
    _acts_without_a_value = ("AB", "BA", "SV", "QS", "UP", "DN", "VM")

    def __init__(self, wire: Wire, radio_id: int = 241) -> None:
        """An FT-450 by default."""
        super().__init__(wire)
        self.memory: Vfo | None = None
        """The memory channel that it is on, instead of a VFO."""
        self._id = radio_id
        self._menu: dict[str, str] = {}

    @property
    def on_air(self) -> Vfo:
        return self.memory or super().on_air

    def answer(self, line: str) -> bytes:
        if self._query.fullmatch(line) and line not in self._acts_without_a_value:
            readings = self._readings()
            return f"{line}{readings[line]};".encode() if line in readings else b"?;"
        self.writes.append(line)
        if line in ("VS0", "VS1"):
            self.selected = int(line[2])
        elif line.startswith("EX"):
            self._menu[line[:-1]] = line[-1]
        return b""

    def _readings(self) -> dict[str, str]:
        shown, idle = self.memory or self.vfos[self.selected], self.vfos[1 - self.selected]
        # The FT-450 and others of its age have one digit less.
        digits = 9 if self._id >= 570 else 8
        status = f"001{shown.frequency_hz:0{digits}}+000000{_TEXT_MODES[shown.mode]}{bool(self.memory):d}0000"
        return self._menu | {
            "ID": f"{self._id:04}",
            "PS": "1",
            "AI": "0",
            "IF": status,
            "FA": f"{self.vfos[0].frequency_hz:0{digits}}",
            "FB": f"{self.vfos[1].frequency_hz:0{digits}}",
            "VS": f"{self.selected}",
            "FT": f"{self.selected ^ self.split}",
            "ST": f"{self.split:d}",
            "MD0": f"{_TEXT_MODES[shown.mode]}",
            "MD1": f"{_TEXT_MODES[idle.mode]}",
            "NA0": "0",
            "NA1": "0",
            "SH0": "14",
            "SH1": "14",
            "TX": "2" if self.keyed else "0",
            "PC": f"{self.power_percent:03}",
        }


class KenwoodRadio(CatRadio):
    """A Kenwood of the TS-480's line, a TS-590S by default."""

    line_end = re.compile(rb";")

    def __init__(self, wire: Wire, radio_id: int = 21) -> None:
        super().__init__(wire)
        self._id = radio_id

    def answer(self, line: str) -> bytes:
        if len(line) > 2 or line in ("TX", "RX", "UP", "DN"):
            self.writes.append(line)
            if line.startswith("PC") and line[2:].isdecimal():
                self.power_percent = min(max(int(line[2:]), 5), 100)
            return b""
        shown = self.vfos[self.selected]
        mode = _TEXT_MODES[shown.mode]
        status = f"{self.keyed:d}{mode}{self.selected}0{self.split:d}"
        readings = {
            "ID": f"{self._id:03}",
            "FV": "1.08",
            "PS": "1",
            "AI": "0",
            "IF": f"{shown.frequency_hz:011}     +000000000{status}0000",
            "FA": f"{self.vfos[0].frequency_hz:011}",
            "FB": f"{self.vfos[1].frequency_hz:011}",
            "FR": f"{self.selected}",
            "FT": f"{self.selected ^ self.split}",
            "MD": f"{mode}",
            "DA": "0",
            "FW": "0000",
            "SH": "10",
            "SL": "03",
            "PC": f"{self.power_percent:03}",
        }
        return f"{line}{readings[line]};".encode() if line in readings else b"?;"
