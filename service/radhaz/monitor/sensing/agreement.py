"""What counts when several fresh sources report the same thing.

Where values have an order, the worst counts. Where they have none, they must agree, or the value is unknown.
Neither depends on which source spoke last, so nothing flaps between them.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

from radhaz.hazard.emitters.operating_point import pulses_on
from radhaz.hazard.state import Operation
from radhaz.monitor.sensing.readings import Quantity, Value
from radhaz.ship.tables.transmitters import Radar, Transmitter

Rule = Callable[[Sequence[Any]], Value | None]

_OPERATIONS = (Operation.OFF, Operation.STANDBY, Operation.TRANSMITTING)

_FREQUENCY_TOLERANCE = 0.005
"""More than the offset between a carrier and its assigned frequency."""
_ANGLE_TOLERANCE_DEG = 2.0
_POSITION_TOLERANCE_DEG = 0.1


def _same_frequency(values_mhz: Sequence[float]) -> float | None:
    return min(values_mhz) if max(values_mhz) <= min(values_mhz) * (1 + _FREQUENCY_TOLERANCE) else None


def _same_angle(tolerance_deg: float, values_deg: Sequence[float]) -> float | None:
    lowest_deg = min(values_deg)
    agree = all(abs(math.remainder(value - lowest_deg, 360)) <= tolerance_deg for value in values_deg)
    return lowest_deg if agree else None


def _duty(radar: Radar, range_nm: float) -> float:
    return max((pulse.duty for pulse in pulses_on(radar, range_nm)), default=math.inf)


_RULES: dict[Quantity, Rule] = {
    Quantity.STATE: partial(max, key=_OPERATIONS.index),
    Quantity.POWER: max,
    Quantity.EMISSION: partial(max, key=attrgetter("mean_to_peak", "value")),
    Quantity.ROTATING: all,
    Quantity.ACTIVE: any,
    Quantity.FREQUENCY: _same_frequency,
    Quantity.ELEVATION: partial(_same_angle, _ANGLE_TOLERANCE_DEG),
    Quantity.BEARING: partial(_same_angle, _ANGLE_TOLERANCE_DEG),
    Quantity.HEADING: partial(_same_angle, _ANGLE_TOLERANCE_DEG),
    Quantity.SATELLITE_LONGITUDE: partial(_same_angle, _POSITION_TOLERANCE_DEG),
    Quantity.LATITUDE: partial(_same_angle, _POSITION_TOLERANCE_DEG),
    Quantity.LONGITUDE: partial(_same_angle, _POSITION_TOLERANCE_DEG),
}


def rule_for(quantity: Quantity, transmitter: Transmitter | None = None) -> Rule:
    if quantity is Quantity.RANGE:
        assert isinstance(transmitter, Radar)
        return partial(max, key=lambda range_nm: (_duty(transmitter, range_nm), range_nm))
    return _RULES[quantity]
