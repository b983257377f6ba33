"""What each of Hamlib's drivers may be asked, by model number.

A query to rigctld is not always a query to the radio. To answer `i` or `x`, CI-V drivers exchange the VFOs;
to answer `l RFPOWER`, Kenwood's turn the power fully down and up. Others answer from memory: with no way to
read the split, `s` says that it is off. So a driver is asked more than `t` only if it has been shown, at the
radio's own port, to write nothing and to tell what goes on the air. tests/inputs/test_hamlib_drivers.py
shows that for each one listed.
"""

from typing import NamedTuple


class HamlibDriver(NamedTuple):
    tuning: tuple[str, ...] = ()
    """The commands that give frequency and mode. Those that say whether to believe them come first."""
    tells_power: bool = False
    is_blind: bool = False
    """Its "not keyed" may not have come from the radio."""


# `f` is the receive frequency of a duplex channel, and `s` knows nothing of that.
_ICOM_MARINE = HamlibDriver(("i", "m"), tells_power=True)
_ONE_VFO_SHOWN = HamlibDriver(("s", "f", "m"), tells_power=True)
# `f` is VFO A's, even while the radio is on VFO B or a memory.
_YAESU = HamlibDriver(("v", "s", "f", "m"), tells_power=True)
_KENWOOD = HamlibDriver(_YAESU.tuning)

DUMMY = 1

DRIVERS: dict[int, HamlibDriver] = {
    DUMMY: _ONE_VFO_SHOWN,
    # FT-450, FT-2000, FTDX-1200, FTDX-3000, FTDX-10, FT-710
    **dict.fromkeys((1027, 1029, 1034, 1037, 1042, 1049), _YAESU),
    # TS-480, TS-590S, TS-590SG
    **dict.fromkeys((2028, 2031, 2037), _KENWOOD),
    # IC-7700, IC-7100, IC-7300, IC-705. A set with two receivers may show the one that does not transmit.
    **dict.fromkeys((3062, 3070, 3073, 3085), _ONE_VFO_SHOWN),
    # IC-M700PRO, IC-M802, IC-M803
    **dict.fromkeys((30001, 30002, 30004), _ICOM_MARINE),
}

_IC_M710 = 30003
"""Its driver returns the PTT that Hamlib last set, whether the radio is keyed or dead."""
_FIRST_OF_A_REAL_RADIO = 1000
"""Below it, but for the dummy, is another program: a second rigctld, FLRig and so on. It hides its driver."""


def driver_of(model: int | None) -> HamlibDriver:
    if model in DRIVERS:
        return DRIVERS[model]
    return HamlibDriver(is_blind=model is None or model == _IC_M710 or model < _FIRST_OF_A_REAL_RADIO)
