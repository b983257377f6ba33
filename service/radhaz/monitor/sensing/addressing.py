"""Which transmitter a reading is about, when it names none.

Equipment that is asked, or that has a link to itself, speaks of the one set that listens to it. An NMEA feed
or bus is a party line: there a reading counts only if it cannot be about another set on board.
"""

from collections.abc import Sequence

from radhaz.monitor.sensing.readings import Quantity, Reading
from radhaz.monitor.sensing.transmitters import own_settings
from radhaz.ship.model import Ship
from radhaz.ship.tables.inputs.nmea import NmeaInput
from radhaz.ship.tables.inputs.nmea2000 import Nmea2000Input
from radhaz.ship.tables.transmitters import Transmitter

_BAND_EDGE = 1.02


class Addressing:
    def __init__(self, ship: Ship, input_id: str) -> None:
        self._listeners = [each for each in ship.transmitters if input_id in each.inputs]
        feeds = {each.id for each in ship.inputs if isinstance(each, NmeaInput | Nmea2000Input)}
        self._speakers = self._listeners
        if input_id in feeds:
            # Where each set's settings have a cable of their own, a cable tells of that set alone.
            is_own_cable = len(self._listeners) == 1
            self._speakers = [
                each
                for each in ship.transmitters
                if each in self._listeners or not (is_own_cable and feeds.intersection(each.settings_from))
            ]
        reporting = [each for each in self._listeners if each.state_from == input_id] or self._listeners
        self._usual = {Quantity.STATE: self._only(reporting)}
        for quantity in {quantity for each in self._listeners for quantity in own_settings(each)}:
            self._usual[quantity] = self._only(self._having(quantity))

    def subjects(self, reading: Reading, message: Sequence[Reading]) -> Sequence[str]:
        """None or one; or for a setting that is withdrawn, which can only make things worse, all."""
        if reading.quantity not in self._usual:
            return ()
        if usual := self._usual[reading.quantity]:
            return usual
        mhz = next((each.value for each in message if each.quantity is Quantity.FREQUENCY), None)
        candidates = self._having(reading.quantity)
        if isinstance(mhz, float) and (in_band := [each for each in candidates if _can_tune_to(each, mhz)]):
            return self._only(in_band)
        return [each.id for each in candidates if each in self._listeners] if reading.value is None else ()

    def _having(self, quantity: Quantity) -> list[Transmitter]:
        return [each for each in self._speakers if quantity in own_settings(each)]

    def _only(self, candidates: list[Transmitter]) -> tuple[str, ...]:
        return (candidates[0].id,) if len(candidates) == 1 and candidates[0] in self._listeners else ()


def _can_tune_to(transmitter: Transmitter, frequency_mhz: float) -> bool:
    return transmitter.band_mhz.low / _BAND_EDGE <= frequency_mhz <= transmitter.band_mhz.high * _BAND_EDGE
