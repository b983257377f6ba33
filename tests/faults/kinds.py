"""The kinds of fault. Each is a context: the fault strikes on entry, and is mended on exit."""

import signal
import socket
import time
from collections.abc import Callable
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import cycle
from typing import NamedTuple

import paho.mqtt.client as paho

from faults.equipment import REPORT_HZ
from faults.metronome import Metronome
from faults.observer import Spell
from faults.officer import COMMAND_HZ
from faults.ship import DECK, LINES, READ_BACK_S, STALE_AFTER_S, Part
from radhaz_sim.wires import LOOPBACK
from rig.daemon import until

_FLOOD = 100
_CLOCK_ERRORS_S = (5, 3600, 86_400, 20 * 365 * 86_400)
_YEAR_S = 365 * 86_400
_RELOAD_HZ = 0.5
_WATCH_HZ = 10
_SMALL_BUFFER_BYTES = 1024


class Kind(NamedTuple):
    name: str
    inflict: Callable
    """Takes the installation and a seeded random.Random."""
    blinds: tuple[Part, ...] = ()
    """Lamps that depend on none of these get no detection time."""
    holds_up: Part | None = None
    """What is on its way to the lamps behind this part arrives late, instead of never."""
    restarts: bool = False
    """The officer then waits until the new daemon has been asked what it remembers."""


def _kill_on_an_answer(on_board):
    """The worst moment: just as it has promised something."""
    for _ in range(3):
        on_board.officer.give_and_wait()
    on_board.revive()
    on_board.daemon.kill()


@contextmanager
def _kill_daemon(on_board, _chance):
    _kill_on_an_answer(on_board)
    yield
    on_board.daemon.start(wait=False)


@contextmanager
def _frozen(process):
    process.send_signal(signal.SIGSTOP)
    yield
    process.send_signal(signal.SIGCONT)


def _freeze_daemon(on_board, _chance):
    return _frozen(on_board.daemon.process)


@contextmanager
def _freeze_daemon_then_lose_input(on_board, _chance):
    """It wakes to reports that say "off", with no later one behind them."""
    with ExitStack() as later:
        with _frozen(on_board.daemon.process):
            time.sleep(3 / REPORT_HZ)
            later.enter_context(on_board.equipment.unplugged(Part.UDP))
            yield
        time.sleep(STALE_AFTER_S)


@contextmanager
def _kill_broker(on_board, _chance):
    on_board.broker.kill()
    yield
    on_board.broker.start()


def _freeze_broker(on_board, _chance):
    return _frozen(on_board.broker.process)


def _unplug(line, on_board, _chance):
    return on_board.equipment.unplugged(line)


def _cut(part, on_board, _chance):
    return on_board.links[part].cut()


def _stall(part, on_board, _chance):
    return on_board.links[part].stalled()


def _cut_panel(on_board, _chance):
    return on_board.panel_link.cut()


@contextmanager
def _garbled(on_board, lines, garble):
    on_board.equipment.garble = dict.fromkeys(lines, garble)
    yield
    on_board.equipment.garble = {}


def _noise_instead(on_board, chance):
    """A wrong baud rate, a line that never ends, or one bit wrong in each sentence."""

    def flip_a_bit(report):
        damaged = bytearray(report)
        damaged[chance.randrange(1, report.index(b"*"))] ^= 1 << chance.randrange(8)
        return damaged

    garbles = (
        lambda data: chance.randbytes(len(data)),
        lambda data: data.translate(None, b"$\r\n"),
        lambda data: b"".join(map(flip_a_bit, data.splitlines(keepends=True))),
    )
    return _garbled(on_board, LINES, chance.choice(garbles))


def _noise_between(on_board, chance):
    return _garbled(on_board, LINES, lambda data: chance.randbytes(chance.randrange(200)) + b"\r\n" + data)


@contextmanager
def _step_clock(on_board, chance):
    on_board.set_clock(chance.choice((-1, 1)) * chance.choice(_CLOCK_ERRORS_S))
    yield
    on_board.set_clock(0)


@contextmanager
def _boot_with_a_wrong_clock(on_board, chance):
    """The clock is set right once the daemon is up, as by the first time from a satellite."""
    _kill_on_an_answer(on_board)
    on_board.reboot(chance.choice((60 - time.time(), -86_400, 2 * _YEAR_S, 20 * _YEAR_S)))
    on_board.daemon.start(wait=False)
    yield
    until(lambda: "clock" in on_board.ask("/api/state")["alerts"], "the caution about the clock")
    on_board.set_clock(0)


def _with_the_coil_moved(on_board):
    """Its lamp is still wired to the address that this file gives up."""
    return on_board.ship_text.replace("address = 0", "address = 2")


@contextmanager
def _reload_again_and_again(on_board, _chance):
    """Each changes an output, so that every lamp and the panel must be connected anew."""
    other = on_board.ship_text.replace('protocol = "bam"', 'protocol = "bam"\nheartbeat_s = 4')
    texts = cycle((other, on_board.ship_text))
    with Metronome(lambda: on_board.reload(next(texts)), _RELOAD_HZ):
        yield
    on_board.reload(on_board.ship_text)


@contextmanager
def _reload_without_the_coil(on_board, _chance):
    on_board.reload(_with_the_coil_moved(on_board))
    yield
    on_board.reload(on_board.ship_text)


@contextmanager
def _restart_without_the_coil(on_board, _chance):
    _kill_on_an_answer(on_board)
    on_board.daemon.write_ship(_with_the_coil_moved(on_board))
    on_board.daemon.start(wait=False)
    yield
    (coil,) = (each.lamp for each in on_board.lamps if each.name == "coil")
    on_board.ask("/healthz")
    since_s = time.monotonic()
    until(lambda: coil.orders[-1].at_s > since_s, "the module's watchdog to be fed again")
    on_board.reload(on_board.ship_text)


@contextmanager
def _stick_on(on_board, chance):
    """No order can put it out, so its green is false until an alert says so."""
    each = chance.choice(
        [each for each in on_board.lamps if each.area != DECK and each.name != "light topic"]
    )
    warnings_s = []

    def watch():
        alert = on_board.ask("/api/state")["alerts"].get(f"output-{each.output_id}", {})
        if alert.get("state") != "rectified" and "false green" in alert.get("description", ""):
            warnings_s.append(time.monotonic())
        else:
            warnings_s.clear()

    each.lamp.stuck = True
    with Metronome(watch, _WATCH_HZ):
        yield
        time.sleep(READ_BACK_S)
    each.lamp.stuck = None
    on_board.stuck[each] = Spell(warnings_s[0], time.monotonic()) if warnings_s else None


@contextmanager
def _fill_disk(on_board, _chance):
    on_board.disk.fill(on_board.daemon.process.pid)
    yield
    on_board.disk.free(on_board.daemon.process.pid)


@contextmanager
def _restart_on_a_full_disk(on_board, chance):
    on_board.officer.heeds_warnings = True
    with _fill_disk(on_board, chance):
        on_board.officer.give_and_wait()
        on_board.revive()
        on_board.daemon.kill()
        on_board.daemon.start(wait=False)
        on_board.disk.fill(on_board.daemon.process.pid)
        yield
    on_board.officer.heeds_warnings = False


@contextmanager
def _stall_subscribers(on_board, _chance):
    """One takes every topic and one the page's stream, and neither reads."""
    subscriber = paho.Client(paho.CallbackAPIVersion.VERSION2)
    subscriber.connect(LOOPBACK, on_board.broker.port)
    with subscriber.socket() as mqtt, socket.socket() as page:
        for each in (mqtt, page):
            each.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _SMALL_BUFFER_BYTES)
        subscriber.subscribe("#", qos=1)
        page.connect((LOOPBACK, on_board.daemon.port))
        page.sendall(b"GET /page/events HTTP/1.1\r\nHost: %s\r\n\r\n" % LOOPBACK.encode())
        yield


def _flood_input(on_board, chance):
    return Metronome(partial(on_board.equipment.report, chance.choice(LINES)), _FLOOD * REPORT_HZ)


def _flood_commands(on_board, _chance):
    return Metronome(on_board.officer.routine, _FLOOD * COMMAND_HZ)


KINDS = (
    Kind("kill daemon", _kill_daemon, (Part.DAEMON,), restarts=True),
    Kind("freeze daemon", _freeze_daemon, (Part.DAEMON,)),
    Kind("freeze daemon, lose input", _freeze_daemon_then_lose_input, (Part.DAEMON, Part.UDP)),
    Kind("kill broker", _kill_broker, (Part.BROKER,)),
    Kind("freeze broker", _freeze_broker, (Part.BROKER,), Part.BROKER),
    Kind("unplug serial input", partial(_unplug, Part.SERIAL), (Part.SERIAL,)),
    Kind("unplug UDP input", partial(_unplug, Part.UDP), (Part.UDP,)),
    Kind("cut TCP input", partial(_unplug, Part.TCP), (Part.TCP,)),
    Kind("stall TCP input", partial(_stall, Part.TCP), (Part.TCP,)),
    Kind("cut broker link", partial(_cut, Part.BROKER), (Part.BROKER,)),
    Kind("stall broker link", partial(_stall, Part.BROKER), (Part.BROKER,), Part.BROKER),
    Kind("cut coil link", partial(_cut, Part.COIL_LINK), (Part.COIL_LINK,)),
    Kind("stall coil link", partial(_stall, Part.COIL_LINK), (Part.COIL_LINK,), Part.COIL_LINK),
    Kind("cut panel link", _cut_panel),
    Kind("noise instead of reports", _noise_instead, LINES),
    Kind("noise between reports", _noise_between),
    Kind("step clock", _step_clock),
    Kind("boot with wrong clock", _boot_with_a_wrong_clock, (Part.DAEMON,), restarts=True),
    Kind("reload", _reload_again_and_again),
    Kind("reload gives up coil", _reload_without_the_coil),
    Kind("restart gives up coil", _restart_without_the_coil, (Part.DAEMON,), restarts=True),
    Kind("stick relay or coil", _stick_on),
    Kind("fill disk", _fill_disk),
    Kind("restart on full disk", _restart_on_a_full_disk, (Part.DAEMON,), restarts=True),
    Kind("stall subscribers", _stall_subscribers),
    Kind("flood input", _flood_input),
    Kind("flood commands", _flood_commands),
)
