"""A radio behind Hamlib's rigctld: PTT, transmit frequency, mode and power step."""

import re
from collections.abc import Mapping

from radhaz.hazard.state import Operation
from radhaz.monitor.sensing.readings import Quantity
from radhaz.protocols.decoder import Message, Rejected
from radhaz.protocols.devices.decoding import told
from radhaz.protocols.devices.dialogue import Dialogue, Query
from radhaz.protocols.devices.hamlib import HamlibDecoder, query
from radhaz.protocols.devices.modes import emission_of
from radhaz.protocols.soundness import parse_number, plausible
from radhaz.ship.tables.inputs.devices import RigctldInput

BLIND_PTT = Rejected("blind_ptt")
"""Hamlib said "not keyed" without having asked the radio."""

_ORIGIN = "rigctld"
_KEYS = {
    "dump_caps": ("Caps dump for model", "Can get PTT"),
    "dump_state": ("ptt_type",),
    "get_ptt": ("PTT",),
    "get_split_freq": ("TX Frequency",),
    "get_mode": ("Mode",),
    "get_level": ("",),
}

# ptt_t and ptt_type_t in Hamlib's rig.h. With any other type, Hamlib reads back its own output pin or flag.
_KEYED = ("1", "2", "3")
_PTT_FROM_THE_RADIO = ("0x1", "0x5")
# This backend returns the PTT that Hamlib last set, whether the radio is keyed or dead.
_IC_M710 = "30003"

_LEVEL_ROUNDING = 0.005
"""A ship file may give 0.333333 as 0.33."""


def dialogue(section: RigctldInput) -> Dialogue:
    def round_of(opening: bytes) -> tuple[Query, ...]:
        # Started with --vfo, rigctld wants this argument. Without, it would run its letters as commands.
        vfo = " currVFO" if b"ChkVFO: 1" in opening else ""
        power = [f"l{vfo} RFPOWER"] if section.power_steps else []
        # `i` is the transmit frequency. On a duplex channel `f` is the other one.
        return tuple(map(query, [f"i{vfo}", f"m{vfo}", *power, f"t{vfo}"]))

    # Only once it has been asked chk_vfo, which has no RPRT line, does dump_state give the PTT type.
    check_vfo = Query(b"+\\chk_vfo\n", re.compile(rb"(?:ChkVFO: \d+|RPRT -\d+)\r?\n"))
    opening = (check_vfo, query("\\dump_caps"), query("\\dump_state"))
    return Dialogue(round_of, section.stale_after_s, opening, must_answer=True)


class RigctldDecoder(HamlibDecoder):
    def __init__(self, section: RigctldInput) -> None:
        super().__init__(_KEYS)
        self._steps = section.power_steps
        self._backend_is_blind = False
        self._reads_its_own_pin = False

    def _answered(self, name: str, fields: Mapping[str, str]) -> list[Message]:
        match name:
            case "dump_caps":
                is_m710 = fields.get("Caps dump for model") == _IC_M710
                self._backend_is_blind = is_m710 or fields.get("Can get PTT") == "N"
            case "dump_state":
                self._reads_its_own_pin = fields.get("ptt_type") not in (None, *_PTT_FROM_THE_RADIO)
            case "get_ptt":
                return self._ptt(fields.get("PTT"))
            case "get_split_freq":
                # A backend that does not know gives 0.
                frequency_hz = parse_number(fields.get("TX Frequency", ""))
                frequency_mhz = plausible(Quantity.FREQUENCY, frequency_hz / 1e6 if frequency_hz else None)
                return [told(_ORIGIN, {Quantity.FREQUENCY: frequency_mhz})]
            case "get_mode":
                return [told(_ORIGIN, {Quantity.EMISSION: emission_of(fields.get("Mode", ""))})]
            case "get_level":
                return [told(_ORIGIN, {Quantity.POWER: self._power_w(parse_number(fields.get("", "")))})]
        return []

    def _ptt(self, ptt: str | None) -> list[Message]:
        if ptt == "0" and (self._backend_is_blind or self._reads_its_own_pin):
            return [told(_ORIGIN, {Quantity.STATE: None}), BLIND_PTT]
        state = Operation.TRANSMITTING if ptt in _KEYED else Operation.STANDBY if ptt == "0" else None
        return [told(_ORIGIN, {Quantity.STATE: state})]

    def _power_w(self, level: float | None) -> float | None:
        """The level is a knob's position, not a share of the watts: an IC-M802 at full power reads 0.667."""
        if level is None or level < 0:
            return None
        return next((step.power_w for step in self._steps if level <= step.level + _LEVEL_ROUNDING), None)
