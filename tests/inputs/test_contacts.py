"""Dry contacts: on a real pymodbus server, and on simulated modem lines and GPIO."""

import fcntl
import sys
from itertools import groupby

import gpiod
import pytest

from radhaz_sim.devices.gpio import GpioChip
from radhaz_sim.devices.modbus import InputModule
from radhaz_sim.devices.modem_lines import ModemLines
from radhaz_sim.wires import Pty, TcpServer
from rig.daemon import until
from rig.devices import PTT, Reader
from rig.programs import free_port


@pytest.fixture
def port(tmp_path):
    with Pty(tmp_path / "contacts") as pty:
        yield pty


def modem_lines(monkeypatch, **keys):
    lines = ModemLines(**keys)
    monkeypatch.setattr(fcntl, "ioctl", lines.ioctl)
    return lines


@pytest.fixture(params=["serial-contacts", "gpio", "modbus"])
def wired(request, monkeypatch, port):
    """A reader that has seen its PTT contact and key switch closed; the contacts; the lines of the two."""

    def reading(contacts, ptt, switch, counter=None, **keys):
        tables = [PTT | {"line": ptt} | (counter or {}), {"line": switch, "activity": "bunkering"}]
        with Reader(request.param, contact=tables, poll_s=0.01, **keys) as reader:
            reader.hears("vhf", state="standby")
            yield reader, contacts, ptt, switch

    if request.param == "serial-contacts":
        yield from reading(modem_lines(monkeypatch).contacts, "dcd", "dsr", url=port.url)
    elif request.param == "gpio":
        monkeypatch.setattr(gpiod, "request_lines", (chip := GpioChip()).request_lines)
        yield from reading(chip.contacts, 17, 4)
    else:
        with InputModule() as module:
            yield from reading(module.contacts, 11, 2, {"counter": 11}, url=module.url)


def changes(reader):
    return [state for state, _ in groupby(reader.values("state", "vhf"))]


def test_an_open_contact_or_a_cut_wire_reads_as_transmitting(wired):
    reader, contacts, ptt, _ = wired
    contacts.set(ptt, closed=False)
    reader.hears("vhf", state="transmitting")
    contacts.set(ptt, closed=True)
    reader.hears("vhf", state="standby")
    assert set(reader.values("active", "bunkering")) == {False}


def test_a_key_switch_that_is_open_or_cut_turns_bunkering_on(wired):
    reader, contacts, _, switch = wired
    contacts.set(switch, closed=False)
    reader.hears("bunkering", active=True)
    assert changes(reader) == ["standby"]


@pytest.mark.parametrize("keyings", [1, 100])
def test_a_keying_between_two_polls_arrives_as_on_then_off(wired, keyings):
    reader, contacts, ptt, _ = wired
    for _ in range(keyings):
        contacts.blink(ptt)
    until(lambda: changes(reader)[:3] == ["standby", "transmitting", "standby"])
    assert {chunk.count(b"\n") for chunk in reader.chunks} == {1}


def test_a_contact_that_stays_closed_is_renewed_before_it_goes_stale():
    with InputModule() as module, Reader("modbus", url=module.url, stale_after_s=0.4) as reader:
        until(lambda: reader.values("state", "vhf")[:3] == ["standby"] * 3)


def test_opening_a_contact_port_lowers_rts_and_dtr_and_raises_neither(monkeypatch, port):
    lines = modem_lines(monkeypatch)
    with Reader("serial-contacts", url=port.url) as reader:
        reader.hears("vhf", state="standby")
        assert (lines.high, lines.raised, port.receive()) == (set(), set(), b"")


def test_dtr_feeds_the_contacts_only_where_the_ship_file_asks(monkeypatch, port):
    lines = modem_lines(monkeypatch)
    with Reader("serial-contacts", url=port.url, supply="dtr") as reader:
        reader.hears("vhf", state="standby")
        assert lines.high == lines.raised == {"dtr"}


def test_an_adapter_that_counts_no_edges_still_shows_its_levels(monkeypatch, port):
    modem_lines(monkeypatch, counts_edges=False).contacts.set("cts", closed=False)
    with Reader("serial-contacts", url=port.url) as reader:
        reader.hears("vhf", state="transmitting")


def test_a_port_without_modem_lines_tells_nothing(port):
    with Reader("serial-contacts", url=port.url) as reader:
        reader.loses("no modem lines")
    assert reader.messages == []


def test_gpio_lines_are_only_ever_inputs(monkeypatch):
    monkeypatch.setattr(gpiod, "request_lines", (chip := GpioChip()).request_lines)
    with Reader("gpio", closed_level="high") as reader:
        until(lambda: reader.messages)
        settings = chip.requested[17]
    assert (settings.direction.name, settings.bias.name, settings.active_low) == ("INPUT", "PULL_DOWN", False)


def test_a_missing_gpio_chip_or_package_is_named(tmp_path, monkeypatch):
    with Reader("gpio", url=f"gpio://{tmp_path}/gpiochip9") as reader:
        reader.loses("gpiochip9: No such file")
        monkeypatch.setitem(sys.modules, "gpiod", None)
        reader.loses("radhaz[gpio]")


def test_a_modbus_module_that_loses_power_is_lost_and_found_again():
    port = free_port()
    with Reader("modbus", url=f"tcp://127.0.0.1:{port}") as reader:
        with InputModule(port):
            reader.hears("vhf", state="standby")
        reader.loses("refused")
        with InputModule(port) as module:
            module.contacts.set(0, closed=False)
            reader.hears("vhf", state="transmitting")


def test_an_address_that_the_module_lacks_is_an_error_not_a_closed_contact():
    with InputModule() as module, Reader("modbus", url=module.url, contact=[PTT | {"line": 500}]) as reader:
        reader.loses("Modbus exception 2")
    assert reader.messages == []


@pytest.mark.parametrize(
    ("answer", "states"),
    [
        ("0001 0000 0004 01 02 01 01", ["standby"]),
        ("", []),
        ("0007 0000 0004 01 02 01 01", []),
        ("0001 0000 0004 09 02 01 01", []),
        ("0001 0000 0004 01 01 01 01", []),
        ("0001 0000 0003 01 02 00", []),
        ("ff" * 300, []),
    ],
    ids=["ours", "none", "late", "other unit", "other function", "no bits", "noise"],
)
def test_only_the_answer_to_our_own_modbus_question_can_close_a_contact(answer, states):
    with TcpServer() as module, Reader("modbus", url=module.url, stale_after_s=60) as reader:
        assert module.receive(30).hex(" ") == "00 01 00 00 00 06 01 02 00 00 00 01"
        module.send(bytes.fromhex(answer))
        module.cut()
        until(lambda: reader.causes)
    assert reader.values("state", "vhf") == states


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ("0002 0000 0004 01 02 01 01", "answers with transaction id 2, not 1"),
        ("0001 0000 0004 00 02 01 01", "answers as unit 0, not 1"),
        ("0001 4854 0004 01 02 01 01", "no Modbus TCP answer"),
    ],
)
def test_a_modbus_module_that_answers_amiss_is_not_called_silent(answer, cause, caplog):
    with TcpServer() as module, Reader("modbus", url=module.url, stale_after_s=60) as reader:
        module.receive(30)
        module.send(bytes.fromhex(answer))
        reader.loses(cause, since=0)
    assert (reader.messages, caplog.text) == ([], "")


def test_a_modbus_module_that_goes_silent_on_an_open_socket_is_lost():
    with TcpServer() as module, Reader("modbus", url=module.url, stale_after_s=0.2) as reader:
        reader.loses("no answer")
