"""Foot current and SAR in an area. An all-round antenna far off gives a uniform field."""

import math

import pytest

from radhaz.hazard.assessor import Assessor
from radhaz.ship.tables.limits import Limits
from rig.ships import box, keyed, ship, state, transmitter


def in_field(v_m, frequency_mhz, standard="icnirp-1998", kind="crew", sets=1, **limits):
    """The area's entry, with each set giving this field at its nearest point."""
    power_w = v_m**2 * 100**2 / 29.979
    radios = [
        transmitter("omni", id=f"set{n}", frequency_mhz=frequency_mhz, power_w=power_w, gain_dbi=0)
        for n in range(sets)
    ]
    vessel = ship(radios, [box((100, 102), (-1, 1), (9, 11), kind)], reflection=1)
    vessel = vessel.model_copy(update={"limits": Limits(personnel=standard, **limits)})
    return Assessor(vessel).assess(state(**{each["id"]: keyed() for each in radios})).areas["area"]


def test_limb_current_changes_a_level_only_when_asked_to():
    """30 V/m is half the reference level, and at 22 MHz drives 218 mA, where 100 mA is the limit."""
    assert in_field(30, 22).level == "clear"
    counted = in_field(30, 22, limb_current=True)
    assert counted.level == "hazard"
    assert 100 * math.sqrt(counted.ratio) == pytest.approx(218, rel=0.25)
    assert max(counted.heating.ratios) == pytest.approx(counted.ratio)


@pytest.mark.parametrize("standard", ["fcc", "nrpb-1993", "en-50166-2", "ieee-c95.1-2019"])
def test_a_standard_with_no_limb_current_takes_that_of_icnirp(standard):
    ours, icnirps = (
        in_field(20, 22, each, "public", limb_current=True) for each in (standard, "icnirp-1998")
    )
    assert ours.ratio == pytest.approx(icnirps.ratio)
    assert 45 * math.sqrt(ours.ratio) == pytest.approx(0.33 * 22 * 20, rel=0.25)


def test_limb_current_counts_only_where_the_standard_limits_it():
    assert in_field(60, 8, limb_current=True).ratio == pytest.approx(in_field(60, 8).ratio)
    assert in_field(60, 8, "icnirp-2020", limb_current=True).ratio > 1
    assert in_field(30, 156, limb_current=True).ratio == pytest.approx(in_field(30, 156).ratio)


def test_a_band_takes_the_bodys_resonance():
    whole_band = in_field(10, (20, 80), limb_current=True).ratio
    assert all(in_field(10, mhz, limb_current=True).ratio <= whole_band for mhz in range(20, 81, 3))
