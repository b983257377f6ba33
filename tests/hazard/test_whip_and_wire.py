"""The estimate of an MF/HF antenna's field, on a ship that has not been solved."""

import numpy as np
import pytest

from radhaz.hazard.assessor import Assessor
from rig.random_ships import dense_points
from rig.ships import assess, box, keyed, ship, state, transmitter


def densities_w_m2(antenna, places, **settings):
    points = Assessor(ship([antenna])).points(state(**{antenna["id"]: keyed(**settings)}), places)
    return np.array([point.s_w_m2 for point in points])


@pytest.mark.parametrize("frequency_mhz", [None, 2.182, 8.291, 22.1])
@pytest.mark.parametrize("length_m", [4, 8, 12])
def test_no_phantom_whip_stands_below_the_foot(length_m, frequency_mhz):
    whip = transmitter("whip", (0, 0, 17), length_m=length_m, frequency_mhz=(1.6, 27.5))
    apart_m = np.linspace(0.5, 15, 30)
    below, beside = (
        densities_w_m2(whip, places, frequency_mhz=frequency_mhz)
        for places in ([(0, 0, 17 - each) for each in apart_m], [(each, 0, 17) for each in apart_m])
    )
    assert below == pytest.approx(beside)


def test_a_deck_ten_metres_under_a_whip_is_clear():
    whip = transmitter("whip", (0, 0, 17), length_m=12, frequency_mhz=8.291)
    deck = box((-3, 3), (-3, 3), (5, 7), "crew")
    assert assess(ship([whip], [deck]), state(whip=keyed())).areas["area"].level == "clear"


@pytest.mark.parametrize("z_m", [(5, 7), (14.5, 16.5), (16, 18)])
def test_an_area_under_or_across_the_foot_holds_its_worst_point(z_m):
    whip = transmitter("whip", (0, 0, 17), frequency_mhz=4.125)
    vessel = ship([whip], [box((0.5, 3), (-1, 1), z_m)])
    assessor, sending = Assessor(vessel), state(whip=keyed())
    worst = max(point.public_ratio for point in assessor.points(sending, dense_points(vessel.areas[0], 1).T))
    assert worst <= assessor.assess(sending).areas["area"].ratio <= 1.5 * worst
