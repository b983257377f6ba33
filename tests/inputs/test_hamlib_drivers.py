"""The allow-list at the radio's own port: what the real rigctld sends a simulated radio while radhaz polls.

One driver of each family runs by default. With ALL_DRIVERS=1, every driver that is asked more than PTT does.
"""

import os
import re
from contextlib import contextmanager
from functools import partial

import pytest

from radhaz.protocols.devices.hamlib_drivers import DRIVERS, DUMMY
from radhaz_sim.devices.cat import CivRadio, KenwoodRadio, Vfo, YaesuRadio
from radhaz_sim.devices.icom import IcomRadio
from radhaz_sim.wires import Pty
from rig.daemon import until
from rig.devices import Hamlib, Reader
from rig.hamlib import hamlib_version, no_cache

# By Hamlib's model number, with the id that the radio gives.
YAESU = {1027: 241, 1029: 251, 1034: 583, 1037: 460, 1042: 761, 1049: 800}
KENWOOD = {2031: 21, 2028: 20, 2037: 23}
CIV = [3073, 3062, 3070, 3085]
MARINE = {30002: 8, 30001: 2, 30004: 20}
EMISSIONS = {"USB": "ssb", "CW": "carrier", "AM": "am"}


def tried(family):
    return list(family)[: None if os.environ.get("ALL_DRIVERS") else 1]


@contextmanager
def polled(tmp_path, model, make_radio, *flags):
    """Yields the radio, with what rigctld sent to open it forgotten, and our input."""
    wire = Pty(tmp_path / "radio")
    with (
        make_radio(wire) as radio,
        Hamlib("rigctld", "-m", model, "-r", wire.link, *no_cache(), *flags) as rig,
    ):
        rig.command("\\get_cache")
        radio.heard.clear()
        getattr(radio, "writes", []).clear()
        steps = [{"level": 1, "power_w": 100}]
        with Reader("rigctld", url=rig.url, poll_s=0.02, power_steps=steps, stale_after_s=20) as reader:
            yield radio, reader


def settle(reader):
    """Until a whole round has been asked since now."""
    rounds = len(reader.values("state"))
    until(lambda: len(reader.values("state")) >= rounds + 2)


def test_every_driver_that_is_asked_more_than_ptt_is_tried_here():
    assert DRIVERS.keys() == {DUMMY, *YAESU, *KENWOOD, *CIV, *MARINE}


@pytest.mark.parametrize(
    ("model", "make_radio", "flags"),
    [
        *((model, CivRadio, ()) for model in tried(CIV)),
        *((model, partial(YaesuRadio, radio_id=YAESU[model]), ()) for model in tried(YAESU)),
        *((model, partial(KenwoodRadio, radio_id=KENWOOD[model]), ()) for model in tried(KENWOOD)),
        (1027, YaesuRadio, ("--vfo",)),
    ],
)
def test_a_radio_is_read_as_what_it_sends_or_as_unknown_and_is_never_written_to(
    tmp_path, model, make_radio, flags
):
    with polled(tmp_path, model, make_radio, *flags) as (radio, reader):
        reader.hears(state="standby", frequency_mhz=2.182, emission="ssb")
        radio.keyed = True
        reader.hears(state="transmitting", frequency_mhz=2.182, emission="ssb")
        panels = [{"split": True}, {"selected": 1}, {"split": False}]
        if isinstance(radio, YaesuRadio):
            panels.append({"selected": 0, "memory": Vfo(8_291_000, "AM")})
        for panel in panels:
            vars(radio).update(panel)

            def is_right():
                return reader.values("frequency_mhz")[-1] in (None, radio.on_air.frequency_hz / 1e6) and (
                    reader.values("emission")[-1] in (None, EMISSIONS[radio.on_air.mode])
                )

            # Some drivers keep the radio's status line for half a second, whatever rigctld is told.
            for _ in range(2):
                settle(reader)
                until(is_right, f"the truth or nothing after {panel}")
        assert radio.writes == []


def test_a_kenwood_is_not_asked_its_power_since_hamlib_would_turn_it_fully_up(tmp_path):
    wire = Pty(tmp_path / "radio")
    with KenwoodRadio(wire) as radio, Hamlib("rigctld", "-m", 2031, "-r", wire.link) as rig:
        rig.command("l RFPOWER")
        assert "PC255" in radio.writes
    assert not DRIVERS[2031].tells_power


@pytest.mark.parametrize("model", [3013, 3060], ids=["IC-718", "IC-7000"])
def test_an_icom_that_cannot_tell_its_split_has_no_frequency_and_keeps_its_vfos(tmp_path, model):
    with polled(tmp_path, model, partial(CivRadio, modern=False)) as (radio, reader):
        radio.split = radio.keyed = True
        settle(reader)
        assert radio.writes == []
    assert reader.values("frequency_mhz") == reader.values("emission") == []


@pytest.mark.parametrize("model", tried(MARINE))
def test_a_marine_icom_is_sent_only_queries_and_its_receive_frequency_is_never_taken(tmp_path, model):
    with polled(tmp_path, model, partial(IcomRadio, radio_id=MARINE[model])) as (radio, reader):
        radio.settings["TRX"] = "TX"
        reader.hears(state="transmitting")
        settle(reader)
        sent = re.findall(rb"\$PICOA,90,\d\d,([^*]*)\*", bytes(radio.heard))
    assert {b"TRX", b"MODE"} <= set(sent) <= {b"TRX", b"MODE", b"TXF", b"RXF", b"TXP"}
    assert set(reader.values("frequency_mhz")) == {8.255 if hamlib_version() < (4, 6) else None}
