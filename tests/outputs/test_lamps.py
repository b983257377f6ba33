"""Green is a lease: a real daemon, a real broker and a real Modbus server, with simulated lamps."""

import asyncio
import signal
import time
from contextlib import ExitStack, contextmanager

import pytest

from radhaz.errors import InputError
from radhaz.ship.loading import parse_ship
from radhaz_sim.lamp import ModbusLamp, ShellyLamp, TasmotaLamp, TimerLamp
from rig.daemon import Daemon, Subscriber, until
from rig.lamps import module, relay
from rig.programs import free_port
from rig.timeline import BUNKER, HF, HULL

PROMISED_S = 5
SHIP = HULL + "[alarms]\nhold_s = 0\n" + HF.replace('state_from = "bridge"', "") + BUNKER


@contextmanager
def green_deck(folder, broker):
    """The daemon, and one lamp of each kind, all green."""
    with ExitStack() as stack:
        lamps = {
            "light topic": TimerLamp(broker.port, "radhaz/coaster/light/bunker"),
            "tasmota": TasmotaLamp(broker.port, "deck1"),
            "shelly": ShellyLamp(broker.port, "shellyplus1-deck"),
            "own topic": TimerLamp(broker.port, "deck/lamp", green="go"),
            "modbus watchdog": ModbusLamp(watchdog_s=3),
            "modbus heartbeat": ModbusLamp(watchdog_s=3, heartbeat_coil=7),
            "modbus unguarded": ModbusLamp(),
        }
        for lamp in lamps.values():
            stack.enter_context(lamp)
        outputs = [
            relay("tasmota", "deck1"),
            relay("shelly", "shellyplus1-deck"),
            relay("mqtt", "deck/lamp", 'payload_on = "go"'),
            module("watchdog", lamps["modbus watchdog"].url, "module_watchdog = true"),
            module("heartbeat", lamps["modbus heartbeat"].url, "heartbeat_coil = 7"),
            module("unguarded", lamps["modbus unguarded"].url, "module_watchdog = true"),
        ]
        daemon = stack.enter_context(Daemon(folder, SHIP + "".join(outputs), broker))
        daemon.command("secure", transmitter="hf")
        until(lambda: green(lamps) == set(lamps), "every lamp to be green")
        yield daemon, lamps


def green(lamps):
    return {name for name, lamp in lamps.items() if lamp.is_green}


def green_after_the_promised_time(lamps):
    """The lamps keep their own time, so a busy machine cannot make them late."""
    end_s = time.monotonic() + PROMISED_S
    until(lambda: time.monotonic() >= end_s or len(green(lamps)) <= 1)
    return green(lamps)


def test_lamps_follow_the_level_and_nothing_is_retained(tmp_path, broker):
    with green_deck(tmp_path, broker) as (daemon, lamps):
        daemon.command("release", transmitter="hf")
        until(lambda: not green(lamps), "every lamp to leave green")
        assert lamps["modbus unguarded"].coils[:2] == [False, True]
        with Subscriber(broker) as late:
            late.wait_for("cmnd/deck1/POWER1", "OFF")
            assert all(each.topic.startswith("radhaz/") for each in late.heard if each.retained)
        assert daemon.state()["alerts"] == {}


def test_when_the_daemon_is_killed_only_a_coil_without_a_watchdog_stays_green(tmp_path, broker):
    with green_deck(tmp_path, broker) as (daemon, lamps):
        daemon.kill()
        assert green_after_the_promised_time(lamps) == {"modbus unguarded"}


def test_lamps_leave_green_while_the_daemon_is_frozen_and_return_after(tmp_path, broker):
    with green_deck(tmp_path, broker) as (daemon, lamps):
        daemon.signal(signal.SIGSTOP)
        assert green_after_the_promised_time(lamps) == {"modbus unguarded"}
        daemon.signal(signal.SIGCONT)
        until(lambda: green(lamps) == set(lamps), "every lamp to be green again")


def test_mqtt_lamps_leave_green_when_the_broker_dies_and_that_is_one_alert(tmp_path, broker):
    with green_deck(tmp_path, broker) as (daemon, lamps):
        broker.kill()
        assert {name.split()[0] for name in green_after_the_promised_time(lamps)} <= {"modbus"}
        assert set(until(lambda: daemon.state()["alerts"], "an alert")) == {"broker"}
        broker.start()
        until(lambda: green(lamps) == set(lamps), "every lamp to be green again")


def test_a_coil_that_a_reload_or_a_restart_gives_up_is_turned_off(tmp_path):
    def ship(address):
        return SHIP + module("deck", lamp.url, "heartbeat_coil = 7").replace("address = 0", address)

    with ModbusLamp(watchdog_s=3, heartbeat_coil=7) as lamp, Daemon(tmp_path, ship("address = 0")) as daemon:
        daemon.command("secure", transmitter="hf")
        until(lambda: lamp.is_green, "green")
        daemon.reload(ship("address = 2"))
        until(lambda: lamp.coils[:4] == [False, True, True, False], "the lamp to move")
        assert daemon.command("activate", area="bunker")["journalled"]
        daemon.kill()
        lamp.writes.clear()
        daemon.write_ship(ship("address = 3"))
        daemon.start()
        until(lambda: lamp.coils[:4] == [False, True, False, True], "the lamp to move again")
        writes = list(lamp.writes)
        assert writes.index((2, False)) < writes.index((3, True))


async def test_without_assessments_a_running_output_lets_the_lease_run_out(run_deck):
    with ModbusLamp(watchdog_s=1.5, heartbeat_coil=7) as lamp:
        await run_deck(module("deck", lamp.url, "heartbeat_coil = 7")).show_until(lambda: lamp.is_green)
        await asyncio.to_thread(until, lambda: not lamp.is_green, "the lease to run out")


async def test_a_module_that_is_away_or_refuses_a_coil_is_reported_until_it_works(run_deck):
    port = free_port()
    url = f"tcp://127.0.0.1:{port}"
    deck = run_deck(module("deck", url, "heartbeat_coil = 7"))
    await deck.show_until(lambda: deck.faults)
    assert deck.faults == {"deck": "Connection refused"}
    with ModbusLamp(port=port):
        await deck.show_until(lambda: deck.faults == {"deck": None})
        wrong = run_deck(module("wrong", url, "heartbeat_coil = 700"))
        await wrong.show_until(lambda: wrong.faults)
        assert "address 700" in wrong.faults["wrong"]


async def test_a_relay_that_is_absent_or_lacks_the_switch_is_reported(run_deck, broker):
    with ShellyLamp(broker.port, "deck2"):
        deck = run_deck(relay("tasmota", "deck1") + relay("shelly", "deck2", "relay = 1"), broker.url)
        await deck.show_until(lambda: deck.faults.get("tasmota") and deck.faults.get("shelly"))
        assert deck.faults["tasmota"] == "the relay does not answer"
        with TasmotaLamp(broker.port, "deck1"):
            await deck.show_until(lambda: deck.faults["tasmota"] is None)
        assert deck.faults["shelly"].endswith('false green, since it answers with the error "not found"')


async def test_a_panel_that_nobody_listens_for_is_reported(run_deck):
    bridge = run_deck(f'[[output]]\nid = "panel"\nprotocol = "bam"\nurl = "tcp://127.0.0.1:{free_port()}"\n')
    await bridge.show_until(lambda: bridge.faults)
    assert bridge.faults == {"panel": "Connection refused"}


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (module("deck", "tcp://127.0.0.1:502", ""), "stays green when radhaz stops"),
        (module("deck", "tcp://127.0.0.1:502", "heartbeat_coil = 1"), "address 1 is used twice"),
        (module("deck", "udp://127.0.0.1:502", "heartbeat_coil = 7"), "tcp://"),
        (module("deck", "tcp://127.0.0.1:502", "heartbeat_coil = 7").replace("bunker", "galley"), "galley"),
        (relay("tasmota", "deck1").replace("bunker", "galley"), "galley"),
        (relay("mqtt", "deck/#"), "topic"),
        (relay("mqtt", "deck", 'payload_off = "ON"'), "could never change"),
    ],
)
def test_a_lamp_that_could_not_fail_safe_or_work_is_refused(table, cause):
    with pytest.raises(InputError, match=cause):
        parse_ship(SHIP + table)
