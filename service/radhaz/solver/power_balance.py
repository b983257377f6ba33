"""The check on each solved frequency: the power that goes in must be found again."""

import numpy as np

from radhaz.physics.moments.ports import Ports
from radhaz.physics.moments.radiation import Phasors

MOST_IMBALANCE = 0.15
"""Of an antenna's power: 0.6 dB, which the margin covers."""


def imbalance(ports: Ports, admittances_s: Phasors, taken_w: Phasors) -> float:
    """The largest share of a watt that is neither in the far field nor in a loss, or is there twice.

    `taken_w` is what the far field and the loads take, as a quadratic form in the ports' voltages. The far
    field is integrated from the currents, so it owes nothing to the solver's own matrix.
    """
    errors = []
    for antenna in range(ports.antennas):
        volts = ports.volts_per_watt(admittances_s[None], antenna)[0]
        lost_w = ports.losses_ohm @ np.abs(admittances_s @ volts) ** 2
        errors.append(np.abs(lost_w + np.einsum("ps,pq,qs->s", volts.conj(), taken_w, volts).real - 1))
    return float(np.nan_to_num(errors, nan=np.inf).max())
