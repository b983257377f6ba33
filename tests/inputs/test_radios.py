"""Radios: Debian's real rigctld, alone and in front of a simulated Icom, and the Icom on its own."""

import signal
from contextlib import ExitStack

import pytest

from radhaz_sim.devices.hamlib import Rigctld
from radhaz_sim.devices.icom import IcomRadio
from radhaz_sim.wires import Pty, TcpServer
from rig.daemon import until
from rig.devices import Hamlib, Reader
from rig.hamlib import hamlib_version, no_cache
from rig.nmea import readings, reasons
from rig.programs import free_port

DUMMY = ("-m", 1, "-P", "RIG")
M802_STEPS = [{"level": 0, "power_w": 20}, {"level": 0.33, "power_w": 60}, {"level": 0.667, "power_w": 150}]


def rigctld_input(rig, **keys):
    return Reader("rigctld", url=rig.url, poll_s=0.02, **keys)


@pytest.mark.parametrize(("flags", "vfo"), [((), ""), (("--vfo",), " currVFO")])
def test_real_rigctld_shows_the_key_the_frequency_and_the_mode(flags, vfo):
    with Hamlib("rigctld", *DUMMY, *no_cache(), *flags) as rig, rigctld_input(rig) as radio:
        radio.hears(state="standby", frequency_mhz=145, emission="fm")
        for command in (f"F{vfo} 2182000", f"M{vfo} USB 2400", f"T{vfo} 1"):
            assert rig.command(command) == "RPRT 0"
        radio.hears(state="transmitting", frequency_mhz=2.182, emission="ssb")
        rig.command(f"T{vfo} 0")
        rig.command(f"S{vfo} 1 VFOB")
        radio.hears(state="standby", frequency_mhz=None, emission=None)
    assert (radio.causes, reasons(radio.messages)) == ([], [])


def test_rigctld_without_a_ptt_is_unknown_even_when_it_says_0():
    with Hamlib("rigctld", "-m", 1) as rig, rigctld_input(rig) as radio:
        radio.hears(state=None, frequency_mhz=145)
        assert "device_error" in reasons(radio.messages)
        # Once it has been told to key or release, it answers from its own flag.
        until(lambda: rig.command("T 0") and "blind_ptt" in reasons(radio.messages))
    assert set(radio.values("state")) == {None}


def test_a_radio_that_rigctld_has_powered_down_is_unknown_not_off():
    with Hamlib("rigctld", *DUMMY) as rig, rigctld_input(rig) as radio:
        radio.hears(state="standby")
        rig.command("\\set_powerstat 0")
        radio.hears(state=None)
    assert "off" not in radio.values("state")


def test_hamlibs_ic_m710_is_not_believed_since_it_says_receiving_while_keyed(tmp_path):
    with IcomRadio(wire := Pty(tmp_path / "radio"), radio_id=1) as icom:
        icom.settings["TRX"] = "TX"
        with Hamlib("rigctld", "-m", 30003, "-r", wire.link) as rig, rigctld_input(rig) as radio:
            until(lambda: "blind_ptt" in reasons(radio.messages))
            assert rig.command("t") == "0"
    assert set(radio.values("state")) == {None}
    assert radio.values("frequency_mhz") == []


def test_a_second_rigctld_hides_its_driver_so_only_a_keying_is_believed():
    with (
        Hamlib("rigctld", *DUMMY, *no_cache()) as first,
        Hamlib("rigctld", "-m", 2, "-r", f"127.0.0.1:{first.port}", *no_cache()) as second,
        rigctld_input(second) as radio,
    ):
        until(lambda: "blind_ptt" in reasons(radio.messages))
        first.command("T 1")
        radio.hears(state="transmitting")
    assert {each.value for each in readings(radio.messages)} == {None, "transmitting"}


def test_a_rigctld_that_answers_from_its_cache_is_reported_once():
    with Hamlib("rigctld", *DUMMY) as rig, rigctld_input(rig) as radio:
        until(lambda: radio.values("state").count("standby") >= 3)
    assert reasons(radio.messages) == ["stale_cache"]


def test_hamlib_3_shows_a_keying_but_cannot_say_where_its_ptt_comes_from():
    with Rigctld(TcpServer()) as rig:
        rig.version = (3, 3)
        with rigctld_input(rig) as radio:
            radio.hears(state=None, frequency_mhz=8.255)
            rig.keyed = True
            radio.hears(state="transmitting")
    assert (radio.causes, set(reasons(radio.messages))) == ([], {"blind_ptt"})


def test_an_ic_m802_behind_rigctld_gives_its_transmit_frequency_and_its_full_power(tmp_path):
    with (
        IcomRadio(wire := Pty(tmp_path / "radio")) as icom,
        Hamlib("rigctld", "-m", 30002, "-r", wire.link, *no_cache()) as rig,
        rigctld_input(rig, power_steps=M802_STEPS) as radio,
    ):
        frequency_mhz = 8.255 if hamlib_version() < (4, 6) else None
        radio.hears(state="standby", frequency_mhz=frequency_mhz, emission="ssb", power_w=150)
        assert (rig.command("f"), float(rig.command("l RFPOWER"))) == ("8779000", 0.666667)
        icom.settings |= {"TRX": "TX", "TXP": "1"}
        radio.hears(state="transmitting", power_w=20)


def test_a_rigctld_that_starts_late_is_found_and_one_that_dies_is_lost():
    port = free_port()
    with Reader("rigctld", url=f"tcp://127.0.0.1:{port}") as radio:
        radio.loses("refused")
        assert radio.messages == []
        with Hamlib("rigctld", *DUMMY, port=port):
            radio.hears(state="standby")
        radio.loses("refused")


def test_a_rigctld_that_blocks_is_given_up_by_our_own_deadline():
    with Hamlib("rigctld", *DUMMY) as rig, rigctld_input(rig, stale_after_s=0.5) as radio:
        radio.hears(state="standby")
        rig.process.send_signal(signal.SIGSTOP)
        radio.loses("no answer in 0.5 s")
        rig.process.send_signal(signal.SIGCONT)
        rig.command("T 1")
        radio.hears(state="transmitting")


def test_an_answer_from_rigctld_does_not_prove_that_the_radio_lives():
    with Rigctld(TcpServer()) as rig, rigctld_input(rig) as radio:
        radio.hears(state="standby", frequency_mhz=8.255)
        rig.error = -5
        radio.hears(state=None, frequency_mhz=None, emission=None)


@pytest.mark.parametrize("ptt_type", [2, 3])
def test_ptt_that_hamlib_reads_from_its_own_dtr_or_rts_proves_only_a_keying(ptt_type):
    with Rigctld(TcpServer()) as rig:
        rig.ptt_type = ptt_type
        with rigctld_input(rig) as radio:
            radio.hears(state=None)
            rig.keyed = True
            radio.hears(state="transmitting")


@pytest.mark.parametrize("link", ["serial", "tcp"])
def test_an_icom_shows_its_key_its_transmit_frequency_and_its_power_step(tmp_path, link):
    wire = Pty(tmp_path / "radio") if link == "serial" else TcpServer()
    with IcomRadio(wire) as icom, Reader("icom", url=icom.url, power_steps_w=[20, 60, 150]) as radio:
        radio.hears(state="standby", frequency_mhz=8.255, emission="ssb", power_w=150)
        icom.settings |= {"TRX": "TX", "TXP": "2", "MODE": "J2B"}
        radio.hears(state="transmitting", power_w=60, emission="fsk")
    assert icom.settings["REMOTE"] == "OFF"


def test_an_icom_that_ignores_one_query_still_shows_its_key(tmp_path):
    with IcomRadio(Pty(tmp_path / "radio")) as icom:
        del icom.settings["MODE"]
        with Reader("icom", url=icom.url) as radio:
            radio.hears(state="standby")
    assert radio.values("emission") == []


def test_a_silent_radios_port_is_not_opened_again_since_each_opening_pulses_rts(tmp_path):
    with IcomRadio(Pty(tmp_path / "radio")) as icom:
        icom.silent = True
        with Reader("icom", url=icom.url, poll_s=0.02, stale_after_s=0.1) as radio:
            until(lambda: icom.heard.count(b"$") >= 3)
            assert (radio.messages, radio.causes) == ([], [])
            icom.silent = False
            radio.hears(state="standby")


def test_an_icoms_usb_adapter_may_vanish_and_return(tmp_path):
    with ExitStack() as plugged:
        icom = plugged.enter_context(IcomRadio(Pty(tmp_path / "radio")))
        with Reader("icom", url=icom.url) as radio:
            radio.hears(state="standby")
            plugged.close()
            radio.loses("No such file")
            plugged.enter_context(IcomRadio(Pty(tmp_path / "radio"))).settings["TRX"] = "TX"
            radio.hears(state="transmitting")
