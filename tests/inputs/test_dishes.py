"""Satellite antennas: Debian's real rotctld, and a simulated Sea Tel and OpenAMIP mirror."""

import pytest

from radhaz_sim.devices.hamlib import Rotctld
from radhaz_sim.devices.openamip import OpenAmipMirror
from radhaz_sim.devices.seatel import SeaTel
from radhaz_sim.wires import Pty, TcpServer
from rig.devices import Hamlib, Reader


def test_real_rotctld_is_followed_as_it_slews():
    with Hamlib("rotctld", "-m", 1) as mount, Reader("rotctld", url=mount.url, poll_s=0.05) as dish:
        dish.hears(bearing_deg=0, elevation_deg=0)
        assert mount.command("P -4 3") == "RPRT 0"
        dish.hears(bearing_deg=356, elevation_deg=3)
    assert (dish.values("state"), dish.causes) == ([], [])


def test_a_compass_azimuth_is_not_taken_for_a_bearing_from_the_bow():
    with Rotctld(TcpServer()) as mount, Reader("rotctld", url=mount.url, azimuth_from="north") as dish:
        dish.hears(bearing_deg=None, elevation_deg=10)


@pytest.mark.parametrize("link", ["serial", "tcp"])
def test_a_sea_tel_is_followed_through_a_turn_a_mute_and_a_search(tmp_path, link):
    wire = Pty(tmp_path / "dac") if link == "serial" else TcpServer()
    with SeaTel(wire) as dac, Reader("seatel", url=dac.url, poll_s=0.02) as dish:
        dish.hears(state="transmitting", bearing_deg=90, elevation_deg=10)
        dac.heading_deg, dac.muted = 150, True
        dish.hears(state="standby", bearing_deg=340, elevation_deg=10)
        dac.searching, dac.muted = True, False
        dish.hears(state="transmitting", bearing_deg=None, elevation_deg=None)
    assert dac.tracking


def test_a_sea_tel_that_goes_silent_on_an_open_socket_is_connected_afresh():
    with SeaTel(TcpServer()) as dac, Reader("seatel", url=dac.url, poll_s=0.02, stale_after_s=0.2) as dish:
        dish.hears(state="transmitting")
        dac.silent = True
        dish.loses("silent")
        dac.muted, dac.silent = True, False
        dish.hears(state="standby")


def test_a_mirrored_openamip_stream_shows_the_mute_and_the_satellite():
    with OpenAmipMirror(TcpServer(), report_s=0.05) as mirror, Reader("openamip", url=mirror.url) as dish:
        dish.hears(state="transmitting", satellite_longitude_deg=-15)
        mirror.antenna_permits, mirror.satellite_longitude_deg = False, 64
        dish.hears(state="standby", satellite_longitude_deg=64)
        mirror.antenna_permits = True
        dish.hears(state="transmitting")
        mirror.testing = True
        dish.hears(state=None, satellite_longitude_deg=None)
        mirror.testing = False
        dish.hears(state="transmitting", satellite_longitude_deg=64)
