"""What is known of one transmitter."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from radhaz.hazard.state import Operation, TransmitterState
from radhaz.monitor.sensing.agreement import rule_for
from radhaz.monitor.sensing.inputs import InputMonitor
from radhaz.monitor.sensing.readings import Quantity
from radhaz.monitor.sensing.values import ReportedValue
from radhaz.ship.tables.transmitters import Radar, Transmitter

_RADIO = (Quantity.FREQUENCY, Quantity.POWER, Quantity.EMISSION)
_RADAR = (Quantity.RANGE, Quantity.ROTATING)
_POINTING = (Quantity.ELEVATION, Quantity.BEARING, Quantity.SATELLITE_LONGITUDE)

_OWN_SETTINGS = {"whip": _RADIO, "omni": _RADIO, "radar": _RADAR, "dish": _POINTING}
_OFF = TransmitterState(Operation.OFF)


class View(NamedTuple):
    state: TransmitterState
    remembered: TransmitterState
    """With the last word of any input that has fallen silent, and off while it awaits an input's first."""
    doubt: str | None
    """The input for want of which the two differ."""


class TransmitterMonitor:
    def __init__(self, transmitter: Transmitter, feeds: Mapping[str, InputMonitor], now_s: float) -> None:
        self.transmitter = transmitter
        self.own_settings: tuple[Quantity, ...] = _OWN_SETTINGS[transmitter.kind]
        """Those that it takes from a sentence that names no transmitter. A radio's power on a shared bus
        must never pass for a radar's."""
        self.state = ReportedValue(transmitter.id, Quantity.STATE, rule_for(Quantity.STATE))
        self.settings = {
            quantity: ReportedValue(transmitter.id, quantity, rule_for(quantity, transmitter))
            for quantity in dict.fromkeys(_RADIO + self.own_settings)
        }
        self.inputs = transmitter.inputs
        self._feeds = feeds
        self._awaited_until_s = {name: now_s + feeds[name].stale_after_s for name in self.inputs}
        """The inputs that may yet tell its settings for the first time."""
        self._tag_out_doubted_until_s = math.inf

    @property
    def due_s(self) -> float:
        return min([self._tag_out_doubted_until_s, *self._awaited_until_s.values()])

    @property
    def points_by_position(self) -> bool:
        """Whether it is a dish whose aim follows from the ship's position and heading."""
        dish = self.transmitter
        return dish.kind == "dish" and (
            dish.satellite_longitude_deg is not None
            or self.settings[Quantity.SATELLITE_LONGITUDE].last is not None
        )

    @property
    def is_idle(self) -> bool:
        """Whether it is normal for it to report no settings."""
        state = self.state.value
        return state is Operation.OFF or (state is Operation.STANDBY and isinstance(self.transmitter, Radar))

    def doubt_tag_out(self, now_s: float) -> None:
        """It was live when the last run ended, so it is not off before its input has had time to say."""
        if (input_id := self.transmitter.state_from) is not None:
            self._tag_out_doubted_until_s = now_s + self._feeds[input_id].stale_after_s

    def told_setting(self, input_id: str, quantity: Quantity, *, known: bool) -> bool:
        """Returns whether that ended a wait. An input named in `settings_from` owes a real value."""
        if input_id not in self._awaited_until_s or (
            not known and input_id in self.transmitter.settings_from
        ):
            return False
        # A radar's range comes in a sentence of its own, which may be seconds behind its state.
        radar = self.transmitter
        if isinstance(radar, Radar) and len(radar.pulses) > 1 and not (known and quantity is Quantity.RANGE):
            return False
        del self._awaited_until_s[input_id]
        return True

    def expire(self, now_s: float) -> bool:
        overdue = [name for name, until_s in self._awaited_until_s.items() if now_s > until_s]
        for name in overdue:
            feed = self._feeds[name]
            if feed.heard_at_s is None:
                self._awaited_until_s[name] = now_s + feed.stale_after_s
            else:
                del self._awaited_until_s[name]
        if doubt_ended := now_s > self._tag_out_doubted_until_s:
            self._tag_out_doubted_until_s = math.inf
        return bool(overdue) or doubt_ended

    def take_over(self, old: "TransmitterMonitor") -> None:
        self._tag_out_doubted_until_s = old._tag_out_doubted_until_s
        self.state.take_over(old.state, set(filter(None, [self.transmitter.state_from])))
        for quantity, fact in self.settings.items():
            if quantity in old.settings:
                fact.take_over(old.settings[quantity], set(self.inputs))
        for name in self.inputs:
            if name in old.inputs and name not in old._awaited_until_s:
                del self._awaited_until_s[name]

    def view(self, *, secured: bool) -> View:
        operation, assumed = self._operation(secured)
        settings = {quantity.value: fact.value for quantity, fact in self.settings.items()}
        state = TransmitterState(operation, assumed=assumed, **settings)
        if operation is Operation.OFF:
            return View(state, state, None)
        is_unknown = operation is Operation.UNKNOWN
        if is_unknown and self.state.last is None:
            return View(state, _OFF, self.transmitter.state_from)
        # A radio that is known to be keyed is no guess, whatever its settings turn out to be.
        is_keyed = self.state.last is Operation.TRANSMITTING and self.own_settings is _RADIO
        if self._awaited_until_s and not is_keyed:
            return View(state, _OFF, next(iter(self._awaited_until_s)))
        lost = [fact for fact in self.settings.values() if fact.is_lost and not self.is_idle]
        if is_unknown:
            lost.insert(0, self.state)
        remembered = state._replace(**{fact.quantity.value: fact.last for fact in lost}) if lost else state
        return View(state, remembered, lost[0].last_input if lost else None)

    def _operation(self, secured: bool) -> tuple[Operation, bool]:
        """What it is doing, and whether that is only the ship file's word."""
        if self.state.value is not None:
            return self.state.value, False
        is_doubted = self._tag_out_doubted_until_s < math.inf and self.state.last is None
        if secured and not (is_doubted and self.transmitter.state_from):
            return Operation.OFF, False
        if self.transmitter.state_from is None:
            return Operation(self.transmitter.assume), True
        return Operation.UNKNOWN, False
