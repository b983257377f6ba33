"""A standing, earthed adult as a lossy cylinder."""

import math
import re
import subprocess
from itertools import pairwise

import numpy as np
import pytest

from radhaz.physics.body import HEIGHT_M, RADIUS_M, series_ohm_m, turning_points_mhz, uptake
from rig.programs import need

Z0_OHM = 376.73


def foot_ma_per_v_m(frequency_mhz):
    return math.sqrt(uptake(frequency_mhz).foot_ma2 / Z0_OHM)


def test_foot_current_is_within_a_quarter_of_what_gandhi_measured():
    for mhz in np.linspace(3, 30, 55):
        assert foot_ma_per_v_m(mhz) == pytest.approx(0.33 * mhz, rel=0.25), mhz


def test_at_resonance_icnirps_reference_level_gives_about_its_basic_restriction():
    """10 W/m² was chosen to keep the worst-coupled adult to 0.4 W/kg, and so was 50 W/m² above 2 GHz."""
    frequencies_mhz = np.arange(10, 110)
    sars = [10 * uptake(mhz).sar_w_kg for mhz in frequencies_mhz]
    assert 30 <= frequencies_mhz[np.argmax(sars)] <= 47
    assert max(sars) == pytest.approx(0.4, rel=0.3)
    assert 50 * uptake(9410).sar_w_kg == pytest.approx(0.4, rel=0.3)


def test_uptake_turns_only_at_its_turning_points():
    for low, high in pairwise((0.01, *turning_points_mhz())):
        steps = np.diff([uptake(mhz) for mhz in np.geomspace(low, high, 200).clip(low, high)], axis=0)
        assert ((steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)).all()


@pytest.mark.parametrize("frequency_mhz", [4, 12, 27, 40])
def test_nec2c_finds_the_same_current_in_the_same_cylinder(tmp_path, frequency_mhz):
    count = 6
    series_ohm = series_ohm_m(frequency_mhz, (np.arange(count) + 0.5) / count * HEIGHT_M) * HEIGHT_M / count
    cards = [
        "CE",
        f"GW 1 {count} 0 0 0 0 0 {HEIGHT_M} {RADIUS_M}",
        "GE 1",
        "GN 1",
        "EK 0",
        *(f"LD 4 1 {n} {n} {ohm.real:.4f} {ohm.imag:.4f}" for n, ohm in enumerate(series_ohm, 1)),
        f"FR 0 1 0 0 {frequency_mhz} 0",
        "EX 1 1 1 0 90 0 0",
        "XQ",
        "EN",
    ]
    (tmp_path / "body.nec").write_text("\n".join(cards) + "\n")
    subprocess.run([need("nec2c"), "-ibody.nec", "-obody.out"], cwd=tmp_path, check=True, timeout=60)
    lowest = re.search(
        r"CURRENTS AND LOCATION.*?\n\s+1\s+1 ([^\n]+)", (tmp_path / "body.out").read_text(), re.S
    )
    # A wave of 1 V/m along the plane, and its reflection, make 2 V/m.
    theirs_ma = 1000 * float(lowest[1].split()[-2]) / 2
    assert foot_ma_per_v_m(frequency_mhz) == pytest.approx(theirs_ma, rel=0.1)
